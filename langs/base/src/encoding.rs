//! From the bytes of a file, as people save it, to text.

use encoding_rs::{EUC_KR, Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// A file that is in none of the encodings that we read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Undecodable {
    /// The first line that could not be read.
    pub line: usize,
    /// The text with U+FFFD for what could not be read, for callers that can do without it.
    pub lossy: String,
}

impl std::fmt::Display for Undecodable {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "line {} is not text in UTF-8, UTF-16 or CP949", self.line)
    }
}

/// Decodes UTF-8, UTF-16 or CP949, drops a byte-order mark, and ends every line with `\n`.
pub fn decode(bytes: &[u8]) -> Result<String, Undecodable> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked(bytes), 0));
    let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    // A lone CR ends lines only in a file that has no LF; elsewhere it is stray white space.
    let text =
        if text.contains('\n') { text.replace("\r\n", "\n") } else { text.replace('\r', "\n") };
    if !damaged {
        return Ok(text);
    }
    let readable = text.split(char::REPLACEMENT_CHARACTER).next().unwrap_or_default();
    Err(Undecodable { line: readable.matches('\n').count() + 1, lossy: text })
}

/// The encoding of a file without a byte-order mark.
fn unmarked(bytes: &[u8]) -> &'static Encoding {
    // Programs are mostly ASCII, so in UTF-16 every other byte is mostly zero.
    let mostly_zero = |first| {
        let zeros = bytes.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
        zeros * 4 > bytes.len()
    };
    let fits = |encoding: &'static Encoding| {
        encoding.decode_without_bom_handling_and_without_replacement(bytes).is_some()
    };
    match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => UTF_16LE,
        (true, false) => UTF_16BE,
        // The web's "EUC-KR" is CP949.
        _ if !fits(UTF_8) && fits(EUC_KR) => EUC_KR,
        _ => UTF_8,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "let 똠 = 1\nin 똠\n";

    #[test]
    fn every_encoding_gives_the_same_text() {
        let marked = format!("\u{feff}{TEXT}");
        let little = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big = |text: &str| text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let files: [Vec<u8>; 8] = [
            marked.clone().into_bytes(),
            TEXT.replace('\n', "\r\n").into_bytes(),
            TEXT.replace('\n', "\r").into_bytes(),
            EUC_KR.encode(TEXT).0.into_owned(),
            little(TEXT),
            little(&marked),
            big(TEXT),
            big(&marked),
        ];
        for file in files {
            assert_eq!(decode(&file).as_deref(), Ok(TEXT), "{file:?}");
        }
    }

    #[test]
    fn damage_is_located() {
        let error = decode(b"1 +\n\xff\xff 2").unwrap_err();
        assert_eq!((error.line, error.lossy.as_str()), (2, "1 +\n\u{fffd}\u{fffd} 2"));
    }
}
