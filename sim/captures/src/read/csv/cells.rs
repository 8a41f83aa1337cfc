//! The cells of a row, as an analyser or a spreadsheet writes them.

/// A comma comes last, because it may be a decimal mark. Spaces separate only where nothing else does.
pub(super) fn separator(row: &[u8]) -> u8 {
    let bare: Vec<u8> = row.trim_ascii().split(|&byte| byte == b'"').step_by(2).flatten().copied().collect();
    let is_padding = |separator: u8| separator == b'\t' && bare.windows(2).any(|pair| pair == b",\t" || pair == b"\t,");
    [b';', b'\t', b'|', b',', b' '].into_iter().find(|&mark| bare.contains(&mark) && !is_padding(mark)).unwrap_or(b',')
}

/// Without quotes and stray spaces.
#[inline]
pub(super) fn cells(row: &[u8], separator: u8) -> impl Iterator<Item = &[u8]> {
    let mut in_quotes = false;
    let ends_cell = move |&byte: &u8| {
        in_quotes ^= byte == b'"';
        byte == separator && !in_quotes
    };
    row.split(ends_cell).map(trimmed).filter(move |cell| separator != b' ' || !cell.is_empty())
}

#[inline]
pub(super) fn trimmed(mut cell: &[u8]) -> &[u8] {
    while let [b' ' | b'\t' | b'"', rest @ ..] | [rest @ .., b' ' | b'\t' | b'"'] = cell {
        cell = rest;
    }
    cell
}

/// A comment, a row of empty cells, or one of the lines that sigrok-cli prints among the rows.
#[inline]
pub(super) fn is_remark(row: &[u8]) -> bool {
    match trimmed(row) {
        [b'0'..=b'9', ..] => false,
        [b';' | b'#' | b'%', ..] | [b'/', b'/', ..] => true,
        row => {
            crate::read::is_meta(row) || row.starts_with(b"FRAME-") || row.iter().all(|byte| b",\" \t".contains(byte))
        }
    }
}
