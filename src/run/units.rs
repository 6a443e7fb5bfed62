//! Times and sizes as people write and read them.

use bytesize::ByteSize;

use crate::{Error, Result};

/// Reads a size such as `512M`, `8G`, `1.5GiB` or `2 GB`. A bare letter is a power of 1024.
pub fn read_size(text: &str) -> Result<u64> {
    let text = text.trim();
    let bare = text.ends_with(|c| "kmgtpKMGTP".contains(c));
    let size: Option<ByteSize> = format!("{text}{}", if bare { "iB" } else { "" })
        .parse()
        .ok();
    size.map(|size| size.as_u64()).ok_or_else(|| {
        Error::Input(format!(
            "cannot read the size {text:?}; write it like 512M or 8G"
        ))
    })
}

/// A time to two figures, in the largest unit that suits it.
pub(crate) fn describe_seconds(seconds: f64) -> String {
    const YEAR: f64 = 365.25 * 86400.0;
    let (amount, unit) = match seconds {
        s if s < 1.0 => (s * 1e3, "ms"),
        s if s < 120.0 => (s, "s"),
        s if s < 7200.0 => (s / 60.0, "minutes"),
        s if s < 172_800.0 => (s / 3600.0, "hours"),
        s if s < 2.0 * YEAR => (s / 86400.0, "days"),
        s if s < 1e300 => (s / YEAR, "years"),
        _ => return "10^290 years or more".into(),
    };
    format!("{} {unit}", two_figures(amount))
}

/// A size as `--memory` reads it, rounded up.
pub(crate) fn describe_bytes(bytes: f64) -> String {
    let units = ["", "K", "M", "G", "T", "P"];
    let power = (0..units.len()).rfind(|&i| {
        bytes >= 10.0 * 1024f64.powi(i as i32) || bytes % 1024f64.powi(i as i32) == 0.0
    });
    let power = power.filter(|_| bytes > 0.0).unwrap_or(0);
    format!(
        "{}{}",
        (bytes / 1024f64.powi(power as i32)).ceil(),
        units[power]
    )
}

fn two_figures(amount: f64) -> String {
    let rounded = format!("{amount:.1e}");
    match rounded.parse::<f64>() {
        Ok(short) if short < 1e6 => short.to_string(),
        _ => rounded.replace('e', "·10^"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn amounts_are_short() {
        let times = [0.0123, 59.0, 1234.0, 4e5, 1e20].map(describe_seconds);
        assert_eq!(
            times,
            ["12 ms", "59 s", "21 minutes", "4.6 days", "3.2·10^12 years"]
        );
        let sizes = [0.0, 1000.0, 1048576.0, 3e7, 5e10].map(describe_bytes);
        assert_eq!(sizes, ["0", "1000", "1M", "29M", "47G"]);
    }
}
