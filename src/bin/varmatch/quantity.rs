//! The sizes and counts that options take, such as `512M` and `10G`.

/// A suffix is a power of 1024, and may go on with `B` or `iB`.
pub fn parse_size(text: &str) -> Result<usize, &'static str> {
    let text = text.to_ascii_uppercase();
    let bare = text.strip_suffix("IB").or(text.strip_suffix('B')).unwrap_or(&text);
    let bytes = parse(bare, 1024).and_then(|bytes| bytes.try_into().ok());
    bytes.ok_or("write a number of bytes, such as 500000 or 512M")
}

/// A suffix is a power of 1000. As in grep, a count that is too large stands for the largest.
pub fn parse_count<T: TryFrom<u128> + TryFrom<usize>>(text: &str) -> Result<T, &'static str> {
    let count = parse(&text.to_ascii_uppercase(), 1000);
    let count = count.and_then(|count| T::try_from(count).ok().or(T::try_from(usize::MAX).ok()));
    count.ok_or("write a number, such as 500 or 10G")
}

/// As in grep, a negative count sets no limit.
pub fn parse_max_count(text: &str) -> Result<u64, &'static str> {
    match text.strip_prefix('-') {
        Some(count) => parse_count(count).map(|count: u64| if count > 0 { u64::MAX } else { 0 }),
        None => parse_count(text),
    }
}

/// Before a suffix, the number may have a fraction.
fn parse(text: &str, base: u128) -> Option<u128> {
    let mut suffixes = ['K', 'M', 'G', 'T'].into_iter().zip(1..);
    let Some((number, power)) =
        suffixes.find_map(|(it, power)| Some((text.strip_suffix(it)?, power)))
    else {
        return text.parse().ok();
    };
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let digits: u128 = format!("{whole}{fraction}").parse().ok()?;
    Some(digits.checked_mul(base.pow(power))? / 10_u128.checked_pow(fraction.len() as u32)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_binary_and_counts_are_decimal() {
        for text in ["1536", "1536b", "1.5K", "1.5kB", "1.50KiB"] {
            assert_eq!(parse_size(text), Ok(1536), "{text}");
        }
        assert_eq!(parse_count("10G"), Ok(10_000_000_000_u64));
        assert_eq!(parse_count("99999999999999999999999"), Ok(usize::MAX));
        assert_eq!(["-1", "-0", "2k"].map(parse_max_count), [u64::MAX, 0, 2000].map(Ok));
        for text in ["", "K", ".K", "1.5", "1X", "1KK", "1.2.3K", "-1", "1 K"] {
            assert!(parse_size(text).is_err() && parse_count::<u64>(text).is_err(), "{text}");
        }
        assert!(parse_size("99999999999T").is_err());
    }
}
