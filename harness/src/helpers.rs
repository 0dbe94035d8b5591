//! Everything that a module may import: the memory and the `minimbt_*` helpers of the module `moonbit`.

use std::io::Write;

use wasmtime::{Caller, Extern, ExternType, Func, FuncType, ImportType, Result, Store};

use crate::failure::Fault;
use crate::heap;
use crate::state::State;

/// What the host provides for `import`.
pub fn resolve<W: Write>(store: &mut Store<State<W>>, import: &ImportType<'_>) -> Result<Extern> {
    let (module, name) = (import.module(), import.name());
    let shown = format!("{module}.{name}").escape_debug().to_string();
    let missing = || Fault::Unfit(format!("it imports `{shown}`, which mbt-run does not provide"));
    match (module, import.ty()) {
        ("moonbit", ExternType::Memory(ty)) if name == "memory" => {
            Ok(heap::create_memory(store, &ty)?.into())
        }
        ("moonbit", ExternType::Func(wanted)) => {
            let func =
                name.strip_prefix("minimbt_").and_then(|name| helper(store, name)).ok_or_else(missing)?;
            if !func.matches_ty(&*store, &wanted) {
                let (wanted, actual) = (signature(&wanted), signature(&func.ty(&*store)));
                return Err(
                    Fault::Unfit(format!("it imports `{shown}` as {wanted}, but that is {actual}")).into()
                );
            }
            Ok(func.into())
        }
        _ => Err(missing().into()),
    }
}

fn helper<W: Write>(store: &mut Store<State<W>>, name: &str) -> Option<Func> {
    type Cx<'a, W> = Caller<'a, State<W>>;
    Some(match name {
        "read_int" => Func::wrap(store, |mut cx: Cx<W>| Ok(cx.data_mut().console.read_int()?)),
        "read_char" => Func::wrap(store, |mut cx: Cx<W>| Ok(cx.data_mut().console.read_char()?)),
        "print_int" => Func::wrap(store, |mut cx: Cx<W>, n| Ok(cx.data_mut().console.print_int(n)?)),
        "print_char" => {
            Func::wrap(store, |mut cx: Cx<W>, code| Ok(cx.data_mut().console.print_char(code)?))
        }
        "print_endline" | "print_newline" => {
            Func::wrap(store, |mut cx: Cx<W>| Ok(cx.data_mut().console.print_char(b'\n'.into())?))
        }

        "int_of_float" | "truncate" => Func::wrap(store, truncate),
        "float_of_int" => Func::wrap(store, |n: i32| f64::from(n)),
        "floor" => Func::wrap(store, f64::floor),
        "abs_float" => Func::wrap(store, f64::abs),
        "sqrt" => Func::wrap(store, f64::sqrt),
        // A port of fdlibm, so the bits are the same on every system.
        "sin" => Func::wrap(store, libm::sin),
        "cos" => Func::wrap(store, libm::cos),
        "tan" => Func::wrap(store, libm::tan),
        "atan" => Func::wrap(store, libm::atan),

        "malloc" => Func::wrap(store, |mut cx: Cx<W>, size| heap::malloc(&mut cx, size)),
        "create_array" | "create_ptr_array" => Func::wrap(store, |mut cx: Cx<W>, length, element: i32| {
            heap::create_array(&mut cx, length, element.to_le_bytes())
        }),
        "create_float_array" => Func::wrap(store, |mut cx: Cx<W>, length, element: f64| {
            heap::create_array(&mut cx, length, element.to_le_bytes())
        }),
        _ => return None,
    })
}

/// Toward zero; 0 for NaN and for anything out of range.
fn truncate(value: f64) -> i32 {
    if (f64::from(i32::MIN)..=f64::from(i32::MAX)).contains(&value) { value as i32 } else { 0 }
}

fn signature(ty: &FuncType) -> String {
    let params: Vec<_> = ty.params().map(|ty| ty.to_string()).collect();
    let results: Vec<_> = ty.results().map(|ty| ty.to_string()).collect();
    format!("({}) -> ({})", params.join(", "), results.join(", "))
}
