//! Finds the name that a misspelt one was meant to be.

/// Longer names are not compared, because a comparison takes quadratic time.
const LONGEST: usize = 64;

/// The candidate nearest to `name`, if any is near. The order of the candidates does not matter.
pub fn did_you_mean<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    if name.len() > LONGEST {
        return None;
    }
    let allowed = name.len() / 3;
    let lower = name.to_lowercase();
    candidates
        .into_iter()
        .filter(|candidate| *candidate != name && candidate.len().abs_diff(name.len()) <= allowed)
        .map(|candidate| (strsim::osa_distance(&lower, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= allowed)
        .min()
        .map(|(_, candidate)| candidate)
}

#[cfg(test)]
mod tests {
    use super::did_you_mean;

    #[test]
    fn suggests_only_what_is_near() {
        let names = ["print_char", "print_int", "Int", "y"];
        assert_eq!(did_you_mean("print_itn", names), Some("print_int"));
        assert_eq!(did_you_mean("int", names), Some("Int"));
        assert_eq!(did_you_mean("x", names), None);
        assert_eq!(did_you_mean("length", names), None);
    }
}
