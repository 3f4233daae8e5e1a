//! How close an estimator came to the truth over many trials.

use super::VALUES_PER_ROW;

/// A running mean; NaN while it has no values.
#[derive(Clone, Copy, Default)]
struct Mean {
    sum: f64,
    count: f64,
}

impl Mean {
    fn add(&mut self, value: impl Into<f64>) {
        self.sum += value.into();
        self.count += 1.0;
    }

    fn get(self) -> f64 {
        self.sum / self.count
    }
}

/// The running totals of one estimator in one scenario.
#[derive(Clone, Default)]
pub struct Performance {
    truth: f64,
    trials: f64,
    /// The first estimate. Moments about it keep their precision when estimates barely vary.
    origin: f64,
    offset: Mean,
    squared_offset: Mean,
    squared_error: Mean,
    absolute_error: Mean,
    close: Mean,
    se: Mean,
    held: Mean,
    width: Mean,
}

impl Performance {
    /// The performance of each row, from the `values` of a scenario's trials and each row's truth.
    pub fn of_rows(values: &[f64], truths: &[f64]) -> impl Iterator<Item = Self> {
        let mut rows: Vec<_> =
            truths.iter().map(|&truth| Performance { truth, ..Self::default() }).collect();
        for trial in values.chunks_exact(truths.len() * VALUES_PER_ROW) {
            for (row, values) in rows.iter_mut().zip(trial.chunks_exact(VALUES_PER_ROW)) {
                row.add(std::array::from_fn(|i| values[i]));
            }
        }
        rows.into_iter()
    }

    fn add(&mut self, [estimate, se, lower, upper, target]: [f64; VALUES_PER_ROW]) {
        self.trials += 1.0;
        if !estimate.is_finite() {
            return;
        }
        if self.offset.count == 0.0 {
            self.origin = estimate;
        }
        let error = (estimate - self.truth).abs();
        self.offset.add(estimate - self.origin);
        self.squared_offset.add((estimate - self.origin).powi(2));
        self.squared_error.add(error * error);
        self.absolute_error.add(error);
        self.close.add(u8::from(10.0 * error <= self.truth));
        if se.is_finite() {
            self.se.add(se);
        }
        if (upper - lower).is_finite() {
            self.held.add(u8::from((lower..=upper).contains(&target)));
            self.width.add(upper - lower);
        }
    }

    /// The measures, by the names that users see; NaN where no trial gave one.
    pub fn measures(&self) -> [(&'static str, f64); 11] {
        let estimates = self.offset.count;
        let mean = self.origin + self.offset.get();
        let spread = self.squared_offset.get() - self.offset.get().powi(2);
        [
            ("mean", mean),
            ("bias", mean - self.truth),
            ("sd", (spread * estimates / (estimates - 1.0)).sqrt()),
            ("mean_se", self.se.get()),
            ("rmse", self.squared_error.get().sqrt()),
            ("mae", self.absolute_error.get()),
            ("within10", self.close.get()),
            ("coverage", self.held.get()),
            ("width", self.width.get()),
            ("failed", self.trials - estimates),
            ("no_interval", estimates - self.held.count),
        ]
    }
}
