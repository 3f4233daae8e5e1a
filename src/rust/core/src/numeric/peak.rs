//! The maximum of a function of one variable, without derivatives.

/// The position and height of a local maximum between `low` and `high`, to within about
/// `tolerance`, by Brent's mix of parabolas and golden sections. `start` lies between them.
pub fn find_peak(
    mut function: impl FnMut(f64) -> f64,
    (mut low, mut high): (f64, f64),
    start: f64,
    tolerance: f64,
) -> (f64, f64) {
    const GOLDEN: f64 = 0.381_966_011_250_105;
    let mut best = (start, function(start));
    let (mut second, mut third) = (best, best);
    let (mut step, mut step_before) = (0.0_f64, 0.0_f64);
    for _ in 0..200 {
        let x = best.0;
        if (x - low).max(high - x) <= 2.0 * tolerance {
            break;
        }
        let (r, q) = ((x - second.0) * (best.1 - third.1), (x - third.0) * (best.1 - second.1));
        let parabola = ((x - third.0) * q - (x - second.0) * r) / (2.0 * (r - q));
        let longer_side = if x - low > high - x { low - x } else { high - x };
        if parabola.abs() < 0.5 * step_before.abs() && x + parabola > low && x + parabola < high {
            let cramped = (x + parabola - low).min(high - x - parabola) < 2.0 * tolerance;
            (step_before, step) =
                (step, if cramped { tolerance.copysign(longer_side) } else { parabola });
        } else {
            (step_before, step) = (longer_side, GOLDEN * longer_side);
        }
        let at = x + step.abs().max(tolerance).copysign(step);
        let trial = (at, function(at));
        if trial.1 >= best.1 {
            *(if at > x { &mut low } else { &mut high }) = x;
            (third, second, best) = (second, best, trial);
        } else {
            *(if at > x { &mut high } else { &mut low }) = at;
            if trial.1 >= second.1 || second.0 == x {
                (third, second) = (second, trial);
            } else if trial.1 >= third.1 || third.0 == x || third.0 == second.0 {
                third = trial;
            }
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_an_inner_peak_quickly_and_one_at_an_end() {
        let mut calls = 0;
        let counted = |x: f64| {
            calls += 1;
            3.0 * x - x.exp()
        };
        assert!((find_peak(counted, (-5.0, 5.0), 0.0, 1e-7).0 - 3f64.ln()).abs() < 1e-6);
        assert!(calls < 20, "{calls}");
        assert!((find_peak(|x| x, (0.0, 1.0), 0.5, 1e-7).0 - 1.0).abs() < 1e-6);
    }
}
