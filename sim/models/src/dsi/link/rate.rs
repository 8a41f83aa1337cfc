//! The unit interval, measured from the times of byte periods.

/// Byte periods that followed one another.
#[derive(Clone, Copy, Debug, Default)]
struct Run {
    span_ps: u64,
    bytes: u64,
}

impl Run {
    fn ui(self) -> Option<Ui> {
        let bits = 8.0 * self.bytes as f64;
        (self.span_ps > 0).then(|| Ui { ps: self.span_ps as f64 / bits, error_ps: 1.0 / bits })
    }
}

/// One bit's time, and how far rounded times may have put it out.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Ui {
    pub ps: f64,
    pub error_ps: f64,
}

/// The start of a bit, in a form that needs no arithmetic until it is used.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct BitTime {
    pub byte_ps: u64,
    /// Bits from there.
    pub offset: i32,
}

impl BitTime {
    pub fn plus(self, bits: i32) -> Self {
        Self { offset: self.offset + bits, ..self }
    }

    pub fn ps(self, ui: Ui) -> f64 {
        self.byte_ps as f64 + f64::from(self.offset) * ui.ps
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Rate {
    last_ps: Option<u64>,
    first_period_ps: u64,
    run: Run,
    /// The longest earlier run at this rate, which a gated clock's short ones cannot better.
    best: Run,
}

impl Rate {
    /// A byte period begins. Returns the usual period and the last one, if they differ by more than rounding.
    #[inline]
    pub fn tick(&mut self, time_ps: u64) -> Option<(u64, u64)> {
        let period_ps = time_ps.saturating_sub(self.last_ps.replace(time_ps)?);
        if self.run.bytes == 0 {
            self.first_period_ps = period_ps;
        } else if period_ps.abs_diff(self.first_period_ps) > 1 {
            self.pause();
            self.last_ps = Some(time_ps);
            return Some((self.first_period_ps, period_ps));
        }
        self.run = Run { span_ps: self.run.span_ps + period_ps, bytes: self.run.bytes + 1 };
        None
    }

    /// The high-speed drivers are all off, and may come back at another phase or rate.
    pub fn pause(&mut self) {
        (self.best, self.run, self.last_ps) = (self.chosen(), Run::default(), None);
    }

    fn chosen(&self) -> Run {
        let (Some(now), Some(best)) = (self.run.ui(), self.best.ui()) else {
            return if self.run.span_ps > 0 { self.run } else { self.best };
        };
        let same_rate = (now.ps - best.ps).abs() <= now.error_ps + best.error_ps;
        if same_rate && self.best.bytes > self.run.bytes { self.best } else { self.run }
    }

    pub fn ui(&self) -> Option<Ui> {
        self.chosen().ui()
    }
}
