//! Whether a tool wrote all of its file. yosys, nextpnr and the packers ignore a failed write, as on a full disk, and
//! exit with 0. A packer also takes half a configuration for a whole one.

/// Says whether these contents have the end of their format.
pub(crate) type EndCheck = fn(&[u8]) -> bool;

/// One that is wrong in another way is left to its parser.
pub(crate) fn json(text: &[u8]) -> bool {
    !serde_json::from_slice::<serde::de::IgnoredAny>(text).is_err_and(|error| error.is_eof())
}

/// The names of the nets follow the last tile and the last block RAM.
pub(crate) fn ice40_configuration(text: &[u8]) -> bool {
    let last_line = text.strip_suffix(b"\n").and_then(|text| text.rsplit(|&byte| byte == b'\n').next());
    last_line.is_some_and(|line| line.starts_with(b".sym "))
}

/// The command that checks the CRC, with its two bytes, then the one that wakes the FPGA.
pub(crate) fn ice40_bitstream(bytes: &[u8]) -> bool {
    matches!(bytes, [.., 0x22, _, _, 0x01, 0x06, 0x00])
}

/// The format has no last line, but a blank one ends each section.
pub(crate) fn ecp5_configuration(text: &[u8]) -> bool {
    text.ends_with(b"\n\n")
}

/// ISC_PROGRAM_DONE, then padding.
pub(crate) fn ecp5_bitstream(bytes: &[u8]) -> bool {
    bytes.ends_with(&[0x5E, 0, 0, 0, 0xFF, 0xFF, 0xFF, 0xFF])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_lacks_any_part_of_its_end_is_not_whole() {
        let files: [(EndCheck, &[u8]); 5] = [
            (json, br#"{"fmax": {}}"#),
            (ice40_configuration, b".device 8k\n.ram_data 8 1\n0000\n\n.sym 7 scl\n"),
            (ice40_bitstream, &[0x7E, 0xAA, 0x99, 0x7E, 0, 0, 0x22, 0x12, 0x34, 0x01, 0x06, 0x00]),
            (ecp5_configuration, b".tile R2C2:PLC2\nenum: SLICEA.MODE LOGIC\n\n"),
            (ecp5_bitstream, &[0xFF, 0xFF, 0xBD, 0xB3, 0x5E, 0, 0, 0, 0xFF, 0xFF, 0xFF, 0xFF]),
        ];
        for (is_whole, file) in files {
            assert!(is_whole(file) && !(0..file.len()).any(|length| is_whole(&file[..length])), "{file:02X?}");
        }
    }
}
