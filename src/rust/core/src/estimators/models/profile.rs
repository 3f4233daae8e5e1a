//! Profile-likelihood limits for the number of unseen species.
//!
//! The search runs in `ln(1 + unseen)` on the square root of the deviance, which is nearly straight
//! there.

/// More unseen species than this for each one seen counts as infinitely many.
pub const UNBOUNDED_ODDS: f64 = 1e8;

/// A log-likelihood maximised over everything but the number of unseen species.
pub trait Profile {
    /// Its height, which may come from the peak that the last call was on.
    fn height(&mut self, unseen: f64) -> f64;

    /// Returns to the highest peak.
    fn restart(&mut self) {}

    /// Its height after looking for other peaks, or `None` if there can be no other.
    fn searched_height(&mut self, _unseen: f64) -> Option<f64> {
        None
    }
}

/// The estimate around which limits are sought.
pub struct Peak {
    /// Species in the likelihood.
    pub seen: f64,
    /// The estimate of the unseen ones; infinite at the boundary.
    pub unseen: f64,
    /// Its standard error, or NaN: only a guess at the first step.
    pub se: f64,
    /// The greatest height of the profile.
    pub height: f64,
}

/// The lower and upper limit at normal quantile `z`. The upper is infinite where the data set none.
pub fn limits(profile: &mut dyn Profile, peak: &Peak, z: f64) -> (f64, f64) {
    let mut search = Search { profile, top: peak.height, z };
    let far = (UNBOUNDED_ODDS * peak.seen).ln_1p();
    if peak.unseen.is_infinite() {
        let at = peak.seen.ln_1p();
        let start = (at, search.searched(at).unwrap_or_else(|| search.excess(at)));
        let inside = if start.1 < 0.0 {
            start
        } else {
            (search.crossing(start, 1.0, far).unwrap_or(far), -1e-3)
        };
        return (search.limit(inside, -0.3, 0.0).unwrap_or(0.0).exp_m1(), f64::INFINITY);
    }
    let start = (peak.unseen.ln_1p(), -z);
    let floor = if peak.unseen < 1.0 { 0.3 } else { 1e-9 };
    let step = (z * peak.se / (1.0 + peak.unseen)).min(1.0).max(floor);
    let lower = search.limit(start, -step, 0.0).unwrap_or(0.0);
    search.profile.restart();
    let upper = search.limit(start, step, far).unwrap_or(f64::INFINITY);
    (lower.exp_m1().min(peak.unseen), upper.exp_m1().max(peak.unseen))
}

/// A position, and how far the root deviance there exceeds the quantile: negative inside the
/// interval.
type Point = (f64, f64);

struct Search<'a> {
    profile: &'a mut dyn Profile,
    top: f64,
    z: f64,
}

impl Search<'_> {
    fn excess_of(&self, height: f64) -> f64 {
        (2.0 * (self.top - height)).clamp(0.0, 1e12).sqrt() - self.z
    }

    fn excess(&mut self, at: f64) -> f64 {
        let height = self.profile.height(at.exp_m1());
        self.excess_of(height)
    }

    fn searched(&mut self, at: f64) -> Option<f64> {
        let height = self.profile.searched_height(at.exp_m1())?;
        Some(self.excess_of(height))
    }

    /// Walks outwards from a point inside, and carries on past any crossing that a higher peak
    /// covers.
    fn limit(&mut self, mut inside: Point, step: f64, end: f64) -> Option<f64> {
        for _ in 0..6 {
            let at = self.crossing(inside, step, end)?;
            match self.searched(at) {
                Some(excess) if excess < -1e-3 => inside = (at, excess),
                _ => return Some(at),
            }
        }
        Some(inside.0)
    }

    /// Where the excess first changes sign between `from` and `end`, by guarded secant steps.
    fn crossing(&mut self, from: Point, step: f64, end: f64) -> Option<f64> {
        let within = |at: f64| if step > 0.0 { at.min(end) } else { at.max(end) };
        let (mut near, mut beyond, mut last) = (from.0, None, from);
        let mut at = within(from.0 + step);
        for round in 0..80 {
            let excess = self.excess(at);
            if (excess < 0.0) != (from.1 < 0.0) {
                beyond = Some(at);
            } else if at == end {
                return None;
            } else {
                near = at;
            }
            let stride = at - last.0;
            let times = excess / (last.1 - excess);
            let secant = at + stride * times;
            if excess.abs() < 1e-4 && times.abs() < 0.5 {
                return Some(within(secant));
            }
            last = (at, excess);
            at = match beyond {
                None => within(at + stride * if times > 0.0 { times.min(3.0) } else { 3.0 }),
                Some(beyond) if (beyond - near).abs() < 1e-9 => break,
                Some(beyond)
                    if (secant - near) * (secant - beyond) < 0.0
                        && (round < 8 || round % 2 == 0) =>
                {
                    secant
                }
                Some(beyond) => 0.5 * (near + beyond),
            };
        }
        Some(at)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    impl<F: Fn(f64) -> f64> Profile for F {
        fn height(&mut self, unseen: f64) -> f64 {
            self(unseen)
        }
    }

    fn peak(unseen: f64) -> Peak {
        Peak { seen: 100.0, unseen, se: f64::NAN, height: 0.0 }
    }

    #[test]
    fn a_parabola_gives_the_normal_interval() {
        let (lower, upper) =
            limits(&mut |x: f64| -0.5 * ((x - 50.0) / 7.0).powi(2), &peak(50.0), 2.0);
        assert!((lower - 36.0).abs() < 1e-4 && (upper - 64.0).abs() < 1e-4);
    }

    #[test]
    fn a_profile_that_levels_off_has_no_upper_limit() {
        let (lower, upper) = limits(&mut |x: f64| -(50.0 / x - 1.0).powi(2), &peak(50.0), 2.0);
        assert!((lower - 50.0 / (1.0 + 2f64.sqrt())).abs() < 1e-4 && upper.is_infinite());
    }

    #[test]
    fn a_profile_that_rises_for_ever_has_a_lower_limit() {
        for scale in [10.0, 1e5] {
            let (lower, _) = limits(&mut |x: f64| -scale / x, &peak(f64::INFINITY), 2.0);
            assert!((lower / scale - 0.5).abs() < 1e-3, "{lower}");
        }
    }
}
