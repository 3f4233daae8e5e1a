//! A number with its interval, or the reason there is none.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::sync::Arc;

use crate::sample::counts::Counts;

/// Why a method is undefined for valid data, and what to use instead, in full sentences.
pub type Reason = Cow<'static, str>;

/// Sentences for the user about one estimate. Equal notes share their text, since a result may
/// have millions of rows that say the same.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Note(Option<Arc<str>>);

impl Note {
    /// Appends a sentence, unless it is already there.
    pub fn add(&mut self, sentence: &str) {
        match self.text() {
            None => *self = sentence.into(),
            Some(text) if text.contains(sentence) => {}
            Some(text) => *self = [text, sentence].join(" ").as_str().into(),
        }
    }

    /// The text, if there is anything to say.
    pub fn text(&self) -> Option<&str> {
        self.0.as_deref()
    }
}

impl From<&str> for Note {
    fn from(sentence: &str) -> Self {
        const REMEMBERED: usize = 32;
        thread_local! {
            static RECENT: RefCell<VecDeque<Arc<str>>> = const { RefCell::new(VecDeque::new()) };
        }
        let share = |recent: &mut VecDeque<Arc<str>>| {
            recent.iter().find(|text| &text[..] == sentence).cloned().unwrap_or_else(|| {
                recent.truncate(REMEMBERED - 1);
                recent.push_front(sentence.into());
                Arc::clone(&recent[0])
            })
        };
        Note((!sentence.is_empty()).then(|| RECENT.with_borrow_mut(share)))
    }
}

/// One row of a result. NaN marks what is not available, and the note says why.
#[derive(Clone, Debug)]
pub struct Estimate {
    /// The point estimate.
    pub value: f64,
    /// Its standard error.
    pub se: f64,
    /// The lower limit of the interval.
    pub lower: f64,
    /// The upper limit of the interval.
    pub upper: f64,
    /// What the user should know.
    pub note: Note,
}

impl Estimate {
    /// No number, for this reason.
    pub fn undefined(reason: &str) -> Self {
        Estimate::without_interval(f64::NAN, reason)
    }

    /// A value with no standard error, for this reason.
    pub fn without_interval(value: f64, reason: &str) -> Self {
        Estimate { value, se: f64::NAN, lower: f64::NAN, upper: f64::NAN, note: reason.into() }
    }

    /// A value known without error.
    pub fn exact(value: f64) -> Self {
        Estimate { value, se: 0.0, lower: value, upper: value, note: Note::default() }
    }

    /// Chao's interval: the excess of `value` over `floor` is taken as lognormal, so the lower
    /// limit never falls below `floor`. `z` is the normal quantile.
    pub fn with_log_interval(value: f64, variance: f64, floor: f64, z: f64) -> Self {
        let excess = value - floor;
        let ratio = if excess > 0.0 {
            (z * (variance / (excess * excess)).ln_1p().sqrt()).exp()
        } else {
            1.0
        };
        Estimate {
            se: variance.sqrt(),
            lower: floor + excess / ratio,
            upper: floor + excess * ratio,
            ..Estimate::exact(value)
        }
    }

    /// The interval for an estimate equal to the observed richness, where the log interval
    /// collapses. It treats each observed count as the species' expected count. `unsampled` is
    /// the share of the population outside the sample.
    pub fn nothing_unseen(counts: &Counts, unsampled: f64, z: f64) -> Self {
        let (mut missed, mut spread, mut covariance) = (0.0, 0.0, 0.0);
        for class in counts.classes_upto(750.0) {
            let miss = (-class.k).exp();
            missed += class.f * miss;
            spread += class.f * miss * (1.0 - miss);
            covariance += class.f * miss * class.k;
        }
        // Dividing by a few units can overshoot; dividing by the incidences cannot.
        let variance = [counts.size(), counts.total()]
            .map(|divisor| spread - covariance * covariance / divisor)
            .into_iter()
            .find(|&variance| variance >= 0.0);
        let se = (unsampled * variance.unwrap_or(0.0)).sqrt();
        let observed = counts.observed();
        let detection = 1.0 - unsampled * missed / observed;
        Estimate {
            se,
            lower: observed.max((observed - z * se) / detection),
            upper: (observed + z * se) / detection,
            ..Estimate::exact(observed)
        }
    }

    /// Lowers the lower limit to the estimate, if it lies above it.
    pub fn covering_its_value(mut self) -> Self {
        if self.lower > self.value {
            self.lower = self.value;
        }
        self
    }

    /// Adds a sentence to the note.
    pub fn noting(mut self, sentence: &str) -> Self {
        self.note.add(sentence);
        self
    }

    /// Warns, if no species was seen only once, that the data may have been filtered.
    pub fn noting_no_singletons(self, counts: &Counts) -> Self {
        if counts.f(1) > 0.0 {
            return self;
        }
        self.noting(
            "No species was seen only once. If singletons were filtered out, as denoising \
             does, the estimate says nothing about unseen species.",
        )
    }

    /// Puts `note` before what the estimate already says.
    pub fn after(mut self, mut note: Note) -> Self {
        note.add(self.note.text().unwrap_or_default());
        self.note = note;
        self
    }
}
