use eyebox_panels::Request;

use super::*;

#[test]
fn a_fault_is_printed_as_it_is_read() {
    for (typed, printed) in [
        ("nack", "nack:at=start"),
        (" NACK : Byte = 12 , for = Ever,", "nack:at=start,byte=12,for=ever"),
        ("stretch:at=lit,bit=8,by=1500us", "stretch:at=lit,byte=0,bit=8,by=1.5ms"),
        ("scl-stuck:after=123456789ns,for=2 s", "scl-stuck:at=start,after=123.456789ms,for=2s"),
        ("spike:line=SDA", "spike:at=configure,for=50ns,line=sda"),
        ("bad-read:byte=3,bit=7", "bad-read:at=start,byte=3,bit=7"),
        ("wrong-panel:panel=XGA039HW06C", "wrong-panel:panel=xga039hw06c"),
        ("clock-loss:locked=stays,after=2.5µs", "clock-loss:at=lit,after=2.5us,locked=stays"),
        ("panel-reset:for=ever", "panel-reset:at=lit,for=ever"),
        ("fpga-restart:at=power-down,supplies=stay", "fpga-restart:at=power-down,supplies=stay"),
    ] {
        let fault: Injection = typed.parse().unwrap();
        assert_eq!(fault.to_string(), printed);
        assert_eq!(printed.parse(), Ok(fault));
    }
}

#[test]
fn bad_syntax_gets_the_cause_and_the_way_out() {
    for (typed, cause, help) in [
        ("", "unknown fault ``", "the valid names are nack, "),
        ("sda-stuk", "unknown fault `sda-stuk`", "the nearest is `sda-stuck`"),
        ("nack:bite=3", "unknown nack key `bite`", "the nearest is `b"),
        ("nack:line=scl", "unknown nack key `line`", "at, byte, bit, after, for"),
        ("nack:12", "`12` has no value", "write it like"),
        ("nack:byte=1,byte=2", "`byte` is given twice", "one --inject for each"),
        ("nack:byte=-1", "`byte=-1` is out of range", "0 to 65535"),
        ("stretch:bit=9", "`bit=9` is out of range", "0 to 8"),
        ("no-panel:at=5ms", "names no stage", "at=start,after=5ms"),
        ("no-panel:at=lid", "unknown stage `lid`", "the nearest is `lit`"),
        ("no-panel:for=5", "`5` is no time", "with its unit"),
        ("no-panel:for=nans", "`nans` is no time", "with its unit"),
        ("no-panel:for=11s", "`11s` is no time", "up to 10s"),
        ("no-panel:for=0ms", "lasts no time", "for=5ms"),
        ("stretch:by=21ms", "more than 20ms", "scl-stuck"),
        ("spike:for=ever", "never ends", "scl-stuck"),
        ("bad-read:bit=8", "names the acknowledge", "inject nack"),
        ("panel-reset:for=1ms", "gives a reset a length", "leave out `for`"),
    ] {
        let refusal = typed.parse::<Injection>().unwrap_err();
        assert!(refusal.cause().contains(cause) && refusal.help().contains(help), "{typed}: {refusal}");
    }
}

/// Whatever is left of a sound text is refused, or else it is read back the same.
#[test]
fn no_damage_to_the_text_gives_a_panic() {
    let sound = Vec::from_iter("stretch:at=power-down,byte=65535,bit=8,after=9.5µs,for=1e1s,by=0.7ms".chars());
    for start in 0..sound.len() {
        for end in start..=sound.len() {
            for filler in ["", ",", "=", ":", "-", "µ", "99999999999"] {
                let text = String::from_iter(&sound[..start]) + filler + &String::from_iter(&sound[end..]);
                if let Ok(fault) = text.parse::<Injection>() {
                    assert_eq!(fault.to_string().parse(), Ok(fault), "{text}");
                }
            }
        }
    }
}

#[test]
fn a_fault_that_the_design_cannot_have_is_refused() {
    for (panel, fault, help) in [
        ("gdoj049fhp", "nack", "--set commands=i2c"),
        ("gdoj049fhp", "enable-drop:byte=3", "--set commands=i2c"),
        ("gz061pbc01", "wrong-panel:panel=gz061pbc01", "panel=xga039hw06c"),
        ("gz065pkc01", "wrong-panel:panel=gz061pbc01", "give panel=gdoj049fhp"),
    ] {
        let plan = Request::new(Panel::named(panel).unwrap()).plan().unwrap();
        let refusal = fault.parse::<Injection>().unwrap().check(&plan).unwrap_err();
        assert!(refusal.help().contains(help), "{fault}: {refusal}");
    }
}
