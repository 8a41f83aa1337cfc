//! For each kind of fault: the endings that are right, and the rules that no driver could keep.

use eyebox_firmware::Fault;
use eyebox_models::Rule::{self, *};
use eyebox_panels::Plan;

use super::saboteur::Act;
use super::{Kind, Lasts, Line, Stage, is_blind};

/// The most that a fault may cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Cost {
    /// The same bytes cross the bus as without it.
    Nothing,
    /// A transfer is repeated.
    Retry,
    /// The panel is powered down and up again.
    PowerCycle,
}

/// When a rule may be broken.
#[derive(Clone, Copy, Debug)]
pub(super) enum When {
    /// At the very moment at which the fault comes.
    AtOnce,
    /// Within one transfer of the fault's start or end.
    AtAnEdge,
    /// While the fault lasts, and for one transfer more.
    Meanwhile,
    /// While the fault lasts, and until the end of a power-down that began meanwhile.
    UntilReset,
    /// Until the core has noticed a stopped clock, and ended the transfer that it had begun.
    UntilNoticed,
    /// While the panel reloads after the fault.
    InReload,
    /// While the panel holds SDA in a byte that the core was sending when the fault came, and through the power-down.
    Jammed,
    /// Within the transfer, and only if the pulse, or the high time before it, was too short or too late to be seen.
    Unseen,
}

pub(super) struct Excuse {
    pub rules: &'static [Rule],
    pub when: When,
    pub reason: &'static str,
}

pub(super) struct Row {
    pub cost: Cost,
    /// While the fault lasts, the panel may be lit.
    pub may_be_lit: bool,
    /// What the core may show when it has given up with this fault in force. `None` is no code.
    pub codes: &'static [Option<Fault>],
    /// The core has no way to learn of it.
    pub may_go_unnoticed: bool,
    pub excuses: &'static [Excuse],
}

const CUT_WRITE: Excuse = Excuse {
    rules: &[I2cFraming],
    when: When::Meanwhile,
    reason: "a write must stop at the byte that failed, which leaves half an address or value",
};
const NO_WAY_TO_DARKEN: Excuse =
    Excuse { rules: &[LitAtShutdown], when: When::UntilReset, reason: "light-off cannot reach the panel" };
const FAULTY_EDGE: Excuse = Excuse {
    rules: &[
        I2cTooFast,
        I2cTooSlow,
        I2cLowTime,
        I2cHighTime,
        I2cStartHold,
        I2cStartSetup,
        I2cStopSetup,
        I2cBusFree,
        I2cDataSetup,
        I2cDataValid,
        I2cBrokenByte,
    ],
    when: When::AtAnEdge,
    reason: "the fault's own edge is a clock, a START or a STOP out of place, and the byte must be given up",
};
const DROPPED_ANSWER: Excuse = Excuse {
    rules: &[I2cStartHold, I2cStartSetup, I2cStopSetup, I2cDataSetup, I2cDataValid, I2cBrokenByte],
    when: When::AtAnEdge,
    reason: "the panel let go of SDA, or took it, in mid-clock",
};
const NO_WAY_TO_STOP: Excuse = Excuse {
    rules: &[I2cMissingStop],
    when: When::UntilReset,
    reason: "no STOP can be made on a line that is held low",
};
const HELD_ACKNOWLEDGE: Excuse = Excuse {
    rules: &[I2cMissingStop, I2cFraming, LitAtShutdown],
    when: When::Jammed,
    reason: "the panel holds an early acknowledge, which looks like a short, and to clock on could store any value",
};
const UNSEEN_CLOCK: Excuse = Excuse {
    rules: &[FixedBits, ValueRange, ReservedCode, SetupSequence],
    when: When::Unseen,
    reason: "the panel took a pulse for a clock before the core could see it, and stored a shifted value",
};
const STOPPED_CLOCK: Excuse = Excuse {
    rules: &[PclkStopped, PclkBeforeReset, LightBeforeVideo],
    when: When::UntilNoticed,
    reason: "the clock stopped under a lit panel, or under a step that had begun",
};
const CUT_BURST: Excuse = Excuse {
    rules: &[
        HsClock,
        HsPrepare,
        HsTrail,
        TrailLevel,
        Eot,
        ClkPrepare,
        ClkPost,
        ClkTrail,
        TruncatedPacket,
        LineSequence,
    ],
    when: When::UntilNoticed,
    reason: "a burst cannot end in order without its clock",
};
const UNKNOWN_RELOAD: Excuse =
    Excuse { rules: &[AccessInReload], when: When::InReload, reason: "nothing shows that the panel is reloading" };
const FLOATING_PINS: Excuse = Excuse {
    rules: &[LitAtShutdown, I2cMissingStop, AccessInReset],
    when: When::AtOnce,
    reason: "the FPGA let go of every pin at once",
};
const FALLING_SUPPLIES: Excuse = Excuse {
    rules: &[SupplyTime, ResetBeforeOff],
    when: When::AtOnce,
    reason: "the supplies fell together as their switches floated",
};
const RELEASED_BUS: Excuse = Excuse {
    rules: &[I2cLowTime, I2cTooFast, I2cDataSetup, I2cStopSetup],
    when: When::AtOnce,
    reason: "the FPGA let go of the bus in mid-clock",
};
const OTHER_WAITS: Excuse = Excuse {
    rules: &[AccessInReload, SupplyTime, ResetTime, ResetBeforeOff],
    when: When::Meanwhile,
    reason: "a panel must be powered before it can be asked who it is, and this one needs longer waits",
};
const OTHER_VIDEO: Excuse = Excuse {
    rules: &[SetupSequence],
    when: When::Meanwhile,
    reason: "over DCS, the core cannot ask who it is that gets its video",
};

impl Row {
    pub fn of(act: &Act, plan: &Plan) -> Self {
        let (fault, is_blind) = (&act.injection, is_blind(plan));
        let harmless =
            Self { cost: Cost::Nothing, may_be_lit: true, codes: &[], may_go_unnoticed: false, excuses: &[] };
        let passing = |excuses| Self { cost: Cost::PowerCycle, excuses, ..harmless };
        let fatal = |codes, excuses| Self { may_be_lit: false, codes, ..passing(excuses) };
        match (&fault.kind, fault.lasts) {
            (Kind::Stretch { .. }, _) => harmless,
            (Kind::Spike(_), _) if fault.is_filtered() => harmless,
            (Kind::Nack, Lasts::Once) => Self { cost: Cost::Retry, excuses: &[CUT_WRITE], ..harmless },
            (Kind::BadRead, Lasts::Once) => Self { cost: Cost::Retry, ..harmless },
            (Kind::Nack, _) if act.position.place == 0 => fatal(&[Some(Fault::NoPanel)], &[NO_WAY_TO_DARKEN]),
            (Kind::Nack, _) => fatal(&[Some(Fault::Nack)], &[CUT_WRITE, NO_WAY_TO_DARKEN]),
            // The next try reads the panel's identity wrongly. A lit panel is asked for only some bits.
            (Kind::BadRead, _) => Self { codes: &[Some(Fault::WrongPanel)], ..passing(&[]) },
            (Kind::Stuck(Line::Scl) | Kind::Spike(Line::Scl), _) => fatal(
                &[Some(Fault::SclStuck)],
                &[FAULTY_EDGE, CUT_WRITE, NO_WAY_TO_STOP, NO_WAY_TO_DARKEN, HELD_ACKNOWLEDGE, UNSEEN_CLOCK],
            ),
            (Kind::Stuck(Line::Sda) | Kind::Spike(Line::Sda), _) => {
                fatal(&[Some(Fault::SdaStuck)], &[FAULTY_EDGE, CUT_WRITE, NO_WAY_TO_STOP, NO_WAY_TO_DARKEN])
            }
            (Kind::NoPanel, _) => fatal(&[Some(Fault::NoPanel)], &[CUT_WRITE, NO_WAY_TO_DARKEN, DROPPED_ANSWER]),
            (Kind::WrongPanel { .. }, _) if is_blind => {
                Self { may_go_unnoticed: true, ..fatal(&[], &[OTHER_WAITS, OTHER_VIDEO]) }
            }
            // The two DSI panels have different addresses.
            (Kind::WrongPanel { .. }, _) if plan.dsi.is_some() => {
                fatal(&[Some(Fault::NoPanel), Some(Fault::WrongPanel)], &[OTHER_WAITS])
            }
            (Kind::WrongPanel { .. }, _) => fatal(&[Some(Fault::WrongPanel)], &[OTHER_WAITS]),
            (Kind::EnableDrop, _) if fault.stage == Stage::PowerDown => passing(&[]),
            (Kind::EnableDrop, _) => fatal(&[None], &[]),
            (Kind::ClockLoss { .. }, _) if plan.dpi.is_some() => fatal(&[Some(Fault::NoInput)], &[STOPPED_CLOCK]),
            (Kind::ClockLoss { .. }, _) => fatal(&[Some(Fault::NoVideoClock)], &[STOPPED_CLOCK, CUT_BURST]),
            (Kind::PanelReset, _) if is_blind => Self { may_go_unnoticed: true, ..passing(&[]) },
            // A panel does not answer while it reloads.
            (Kind::PanelReset, _) => {
                fatal(&[Some(Fault::PanelReset), Some(Fault::NoPanel)], &[UNKNOWN_RELOAD, DROPPED_ANSWER])
            }
            (Kind::FpgaRestart { rides_through: true }, _) => passing(&[FLOATING_PINS, RELEASED_BUS]),
            (Kind::FpgaRestart { .. }, _) => passing(&[FLOATING_PINS, FALLING_SUPPLIES]),
        }
    }
}
