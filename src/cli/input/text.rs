//! Files and standard input as text, in the encodings that editors and shells save.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::{Error, Result};

/// The size of the largest input. 2^23 terms modulo a prime of 256 bits fit.
const MAX_BYTES: u64 = 3 << 29;

/// What a message calls the file at `path`.
pub(in crate::cli) fn name_of(path: &Path) -> String {
    if path == Path::new("-") {
        "standard input".into()
    } else {
        path.display().to_string().replace(char::is_control, " ")
    }
}

/// Reads the file at `path`, or standard input if that is `-`. Every line ends with `\n` alone.
pub(in crate::cli) fn read_text(path: &Path) -> Result<String> {
    let (is_stdin, name) = (path == Path::new("-"), name_of(path));
    let failed = |error: io::Error| Error::Io(format!("cannot read {name}: {error}"));
    let too_large = || Error::Limit(format!("{name} is larger than the limit of 1.5 GiB"));
    let mut bytes = Vec::new();
    if is_stdin {
        io::stdin()
            .take(MAX_BYTES + 1)
            .read_to_end(&mut bytes)
            .map_err(failed)?;
    } else {
        let file = File::open(path).map_err(failed)?;
        if file.metadata().map_err(failed)?.len() > MAX_BYTES {
            return Err(too_large());
        }
        file.take(MAX_BYTES + 1)
            .read_to_end(&mut bytes)
            .map_err(failed)?;
    }
    if bytes.len() as u64 > MAX_BYTES {
        return Err(too_large());
    }
    if bytes.starts_with(b"PK\x03\x04") {
        return Err(Error::Input(format!(
            "{name} is a workbook or an archive; save it as CSV or plain text"
        )));
    }
    decode(bytes).map_err(|cause| Error::Input(format!("{name} {cause}; save it as UTF-8")))
}

/// Follows a byte-order mark. Without one, zero bytes tell UTF-16 from UTF-8. A legacy code page
/// is never guessed, since its superscripts and dashes differ from one page to the next.
fn decode(bytes: Vec<u8>) -> Result<String, String> {
    let zeros = |parity: usize| {
        bytes
            .iter()
            .take(512)
            .skip(parity)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or(match (zeros(0), zeros(1)) {
        (0, 0) => (UTF_8, 0),
        (even, odd) if even > odd => (UTF_16BE, 0),
        _ => (UTF_16LE, 0),
    });
    let mut text = if encoding == UTF_8 {
        String::from_utf8(bytes).map_err(|error| {
            let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
            format!(
                "is not UTF-8 or UTF-16 at line {}",
                valid.split(|&byte| byte == b'\n').count()
            )
        })?
    } else {
        let decoded = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
        decoded
            .filter(|text| !text.contains('\0'))
            .ok_or("is not UTF-8 or UTF-16")?
            .into_owned()
    };
    // Old editors end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\u{1a}').len());
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    Ok(unfenced(&text).map(String::from).unwrap_or(text))
}

/// The inside of a text that is one Markdown code block, with its lines where they were.
fn unfenced(text: &str) -> Option<&str> {
    let block = text.strip_prefix("```")?.trim_end().strip_suffix("\n```")?;
    block.find('\n').map(|end| &block[end..])
}
