//! The custom section that explains a trap: from an instruction's offset to a message and a place.
//!
//! `docs/wasm.md` gives the format.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use wasm_encoder::Encode;
use wasmparser::BinaryReader;

use crate::ir;

/// The name of the custom section.
pub const SECTION_NAME: &str = "mbt2wasm.debug";

const VERSION: u32 = 1;

/// What a module says about its traps and calls.
///
/// Offsets count bytes from the start of the module, as engines report them.
#[derive(Debug, Clone, Default)]
pub struct DebugInfo {
    file: String,
    strings: Vec<String>,
    places: Vec<Place>,
    /// In order of offset.
    records: Vec<Record>,
}

/// A place in the source.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Frame<'a> {
    /// The source function that holds the place.
    pub function: &'a str,
    /// Counted from 1.
    pub line: u32,
    /// Counted from 1, in characters.
    pub column: u32,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    function: u32,
    line: u32,
    column: u32,
    /// Always an earlier place, so that chains end.
    inlined_at: Option<u32>,
}

#[derive(Debug, Clone, Copy)]
struct Record {
    offset: u32,
    message: Option<u32>,
    place: Option<u32>,
}

impl DebugInfo {
    /// Reads the contents of the section named [`SECTION_NAME`].
    /// A section that is damaged, or of another version, gives `None`.
    pub fn parse(section: &[u8]) -> Option<DebugInfo> {
        let reader = &mut BinaryReader::new(section, 0);
        let number = |reader: &mut BinaryReader| reader.read_var_u32().ok();
        let text = |reader: &mut BinaryReader| reader.read_unlimited_string().ok().map(str::to_owned);
        // An index that may be absent is written one higher, and must be below the length.
        let optional = |reader: &mut BinaryReader, length: usize| {
            number(reader).filter(|&index| index as usize <= length).map(|index| index.checked_sub(1))
        };

        number(reader).filter(|&version| version == VERSION)?;
        let mut info = DebugInfo { file: text(reader)?, ..DebugInfo::default() };
        for _ in 0..number(reader)? {
            info.strings.push(text(reader)?);
        }
        for _ in 0..number(reader)? {
            info.places.push(Place {
                function: number(reader).filter(|&index| (index as usize) < info.strings.len())?,
                line: number(reader)?,
                column: number(reader)?,
                inlined_at: optional(reader, info.places.len())?,
            });
        }
        let mut offset = 0u32;
        for _ in 0..number(reader)? {
            offset = offset.checked_add(number(reader)?)?;
            let message = optional(reader, info.strings.len())?;
            info.records.push(Record { offset, message, place: optional(reader, info.places.len())? });
        }
        reader.eof().then_some(info)
    }

    /// The name of the source file, as the compiler was given it.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// Why the `unreachable` at this offset is there. Other traps have the engine's own kind.
    pub fn message(&self, offset: u32) -> Option<&str> {
        Some(&self.strings[self.record(offset)?.message? as usize])
    }

    /// The place of the trap or call at this offset, then the calls that it was inlined through.
    /// Code that is not from the source, such as the allocator, has none.
    pub fn frames(&self, offset: u32) -> impl Iterator<Item = Frame<'_>> {
        let place = |index: Option<u32>| index.map(|index| &self.places[index as usize]);
        let innermost = place(self.record(offset).and_then(|record| record.place));
        std::iter::successors(innermost, move |inner| place(inner.inlined_at)).map(|place| Frame {
            function: &self.strings[place.function as usize],
            line: place.line,
            column: place.column,
        })
    }

    fn record(&self, offset: u32) -> Option<&Record> {
        let index = self.records.binary_search_by_key(&offset, |record| record.offset).ok()?;
        Some(&self.records[index])
    }

    fn encode(&self) -> Vec<u8> {
        let optional = |index: Option<u32>| index.map_or(0, |index| index + 1);
        let mut sink = Vec::new();
        let numbers = |sink: &mut Vec<u8>, numbers: &[u32]| numbers.iter().for_each(|n| n.encode(sink));
        VERSION.encode(&mut sink);
        self.file.encode(&mut sink);
        self.strings.len().encode(&mut sink);
        self.strings.iter().for_each(|string| string.encode(&mut sink));
        self.places.len().encode(&mut sink);
        for place in &self.places {
            numbers(&mut sink, &[place.function, place.line, place.column, optional(place.inlined_at)]);
        }
        self.records.len().encode(&mut sink);
        let mut previous = 0;
        for record in &self.records {
            numbers(&mut sink, &[record.offset - previous, optional(record.message), optional(record.place)]);
            previous = record.offset;
        }
        sink
    }
}

/// Builds the section, writing each string and place once.
pub(crate) struct Writer<'a> {
    module: &'a ir::Module,
    info: DebugInfo,
    strings: FxHashMap<&'a str, u32>,
    places: FxHashMap<Place, u32>,
    sites: FxHashMap<ir::Site, u32>,
}

impl<'a> Writer<'a> {
    pub fn new(module: &'a ir::Module) -> Self {
        let info = DebugInfo { file: module.file.clone(), ..DebugInfo::default() };
        Writer { module, info, strings: <_>::default(), places: <_>::default(), sites: <_>::default() }
    }

    /// Offsets must come in rising order.
    pub fn record(&mut self, offset: u32, message: Option<&'a str>, site: Option<ir::Site>) {
        let message = message.map(|message| self.string(message));
        let place = self.place(site);
        self.info.records.push(Record { offset, message, place });
    }

    pub fn finish(self) -> Vec<u8> {
        self.info.encode()
    }

    fn string(&mut self, string: &'a str) -> u32 {
        *self.strings.entry(string).or_insert_with(|| {
            self.info.strings.push(string.to_owned());
            self.info.strings.len() as u32 - 1
        })
    }

    fn place(&mut self, mut site: Option<ir::Site>) -> Option<u32> {
        let mut unwritten = Vec::new();
        while let Some(inner) = site.filter(|site| !self.sites.contains_key(site)) {
            unwritten.push(inner);
            site = self.module.sites[inner].inlined_at;
        }
        let mut inlined_at = site.map(|site| self.sites[&site]);
        for site in unwritten.into_iter().rev() {
            let ir::SiteData { function, line, column, .. } = &self.module.sites[site];
            let place = Place { function: self.string(function), line: *line, column: *column, inlined_at };
            let index = match self.places.entry(place) {
                Entry::Occupied(known) => *known.get(),
                Entry::Vacant(new) => {
                    self.info.places.push(place);
                    *new.insert(self.info.places.len() as u32 - 1)
                }
            };
            self.sites.insert(site, index);
            inlined_at = Some(index);
        }
        inlined_at
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn section() -> Vec<u8> {
        let mut module = ir::Module { file: "a.mbt".into(), ..ir::Module::default() };
        let mut site = |function: &str, line, inlined_at| {
            Some(module.sites.push(ir::SiteData {
                function: function.into(),
                file: Default::default(),
                line,
                column: 3,
                inlined_at,
            }))
        };
        let call = site("main", 9, None);
        let check = site("get", 2, call);
        let mut writer = Writer::new(&module);
        writer.record(40, Some("out of memory"), None);
        writer.record(300, Some("index out of bounds"), check);
        writer.record(301, None, call);
        writer.finish()
    }

    #[test]
    fn reads_what_was_written() {
        let info = DebugInfo::parse(&section()).unwrap();
        let frames = |offset| info.frames(offset).map(|at| (at.function, at.line)).collect::<Vec<_>>();
        assert_eq!(info.file(), "a.mbt");
        assert_eq!((info.message(40), frames(40)), (Some("out of memory"), vec![]));
        assert_eq!(info.message(300), Some("index out of bounds"));
        assert_eq!(frames(300), [("get", 2), ("main", 9)]);
        assert_eq!((info.message(301), frames(301)), (None, vec![("main", 9)]));
        assert_eq!((info.message(41), frames(41)), (None, vec![]));
    }

    #[test]
    fn refuses_a_short_section_or_another_version() {
        let mut bytes = section();
        assert!((0..bytes.len()).all(|length| DebugInfo::parse(&bytes[..length]).is_none()));
        bytes[0] += 1;
        assert!(DebugInfo::parse(&bytes).is_none());
    }

    proptest! {
        #[test]
        fn survives_damage(damage in prop::collection::vec(any::<(usize, u8)>(), 1..4)) {
            let mut bytes = section();
            let length = bytes.len();
            damage.into_iter().for_each(|(at, byte)| bytes[at % length] = byte % 8 + (byte & 0x80));
            if let Some(info) = DebugInfo::parse(&bytes) {
                for record in &info.records {
                    prop_assert!(info.frames(record.offset).count() <= info.places.len());
                    prop_assert!(info.message(record.offset).is_none_or(|message| message.len() < length));
                }
            }
        }
    }
}
