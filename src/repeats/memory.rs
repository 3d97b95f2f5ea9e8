//! Refuses a text that does not fit, before any memory is spent on it.

use std::fs;

use super::codes::MAX_SYMBOLS;
use crate::pattern::{ByteCount, DEFAULT_TABLE_LIMIT, Error, ErrorKind, Options, Remedy, Result};

/// For each symbol: its code and its entry, and with parameters the distance to its next occurrence.
const SYMBOL_BYTES: u64 = 12;
const PARAMETER_BYTES: u64 = 4;
/// The system is not asked about less than this.
const SMALL: u64 = 64 << 20;
const SPLIT: &str = "search the text in parts";

/// Room for an entry for each of so many symbols, which is not yet touched.
pub(super) fn reserve(symbols: usize, options: &Options) -> Result<Vec<u64>> {
    if symbols > MAX_SYMBOLS {
        return Err(super::codes::too_many_symbols());
    }
    let each = SYMBOL_BYTES + PARAMETER_BYTES * u64::from(options.parameters.is_some());
    let needed = each * symbols as u64;
    let cause = || format!("finding the repeats of {symbols} symbols takes {}", ByteCount(needed));
    // The default is meant for tables that a search could do without, and this one cannot.
    if options.table_limit != DEFAULT_TABLE_LIMIT && needed > options.table_limit as u64 {
        let cause = format!("{}, which is more than the table limit", cause());
        return Err(Error::limit(cause).with_hint(Remedy::TableLimit.between("", "")));
    }
    // Linux grants more than it has, and kills the process once that is touched.
    if let Some(free) = (needed > SMALL).then(available).flatten().filter(|&free| free < needed) {
        let cause = format!("{}, and only {} of memory is available", cause(), ByteCount(free));
        return Err(Error::new(ErrorKind::Memory, cause.into()).with_hint(SPLIT));
    }
    let (mut entries, mut rest) = (Vec::new(), Vec::<u8>::new());
    let others = usize::try_from(needed - 8 * symbols as u64).unwrap_or(usize::MAX);
    match entries.try_reserve_exact(symbols).and_then(|()| rest.try_reserve_exact(others)) {
        Ok(()) => std::hint::black_box(&mut rest),
        Err(_) if needed <= SMALL => return Err(Error::out_of_memory()),
        Err(_) => {
            let cause = format!("{}, which the system refuses", cause());
            return Err(Error::new(ErrorKind::Memory, cause.into()).with_hint(SPLIT));
        }
    };
    Ok(entries)
}

/// The bytes that Linux could give this process, by the machine's memory and by the limit of its container.
fn available() -> Option<u64> {
    let read = |path| cfg!(target_os = "linux").then(|| fs::read_to_string(path).ok()).flatten();
    let machine = free_bytes(&read("/proc/meminfo")?)?;
    let limits = ["/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"];
    let limits = limits.into_iter().filter_map(|path| read(path)?.trim().parse().ok());
    Some(limits.fold(machine, u64::min))
}

fn free_bytes(meminfo: &str) -> Option<u64> {
    let kibibytes = |name| {
        let value = meminfo.lines().find_map(|line| line.strip_prefix(name))?;
        value.trim_end_matches("kB").trim().parse::<u64>().ok()
    };
    Some(1024 * (kibibytes("MemAvailable:")? + kibibytes("SwapFree:").unwrap_or(0)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn available_memory_counts_swap_and_is_unknown_on_an_old_kernel() {
        let meminfo = "MemFree: 1 kB\nMemAvailable:    300 kB\nSwapFree:   20 kB\n";
        assert_eq!(free_bytes(meminfo), Some(320 << 10));
        assert_eq!(free_bytes("MemFree: 1 kB\n"), None);
    }
}
