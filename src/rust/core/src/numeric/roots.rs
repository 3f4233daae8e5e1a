//! Root finding.

/// A root of `f` between `a` and `b`, by Brent's method, to within `tolerance` plus rounding.
/// Where rounding has given both ends one sign, the end nearer to a root is returned.
pub fn find_root(mut f: impl FnMut(f64) -> f64, mut a: f64, mut b: f64, tolerance: f64) -> f64 {
    const MOST_STEPS: usize = 300;
    let (mut fa, mut fb) = (f(a), f(b));
    if (fa > 0.0) == (fb > 0.0) {
        return if fa.abs() < fb.abs() { a } else { b };
    }
    // `b` is the best point so far, `a` the one before, and the root lies between `b` and `c`.
    let (mut c, mut fc) = (a, fa);
    let (mut step, mut earlier_step) = (b - a, b - a);
    for _ in 0..MOST_STEPS {
        if fc.abs() < fb.abs() {
            (a, b, c) = (b, c, b);
            (fa, fb, fc) = (fb, fc, fb);
        }
        let resolution = 2.0 * f64::EPSILON * b.abs() + tolerance / 2.0;
        let bisection = (c - b) / 2.0;
        if bisection.abs() <= resolution || fb == 0.0 {
            break;
        }
        let interpolation = if a == c {
            fb * (a - b) / (fb - fa)
        } else {
            fb * ((a - b) * fc / ((fa - fb) * (fa - fc)) + (c - b) * fa / ((fc - fa) * (fc - fb)))
        };
        let trusted = earlier_step.abs() >= resolution
            && (0.0..1.5).contains(&(interpolation / bisection))
            && interpolation.abs() < earlier_step.abs() / 2.0;
        (earlier_step, step) = if trusted { (step, interpolation) } else { (bisection, bisection) };
        (a, fa) = (b, fb);
        b += if step.abs() > resolution { step } else { resolution.copysign(bisection) };
        fb = f(b);
        if (fb > 0.0) == (fc > 0.0) {
            (c, fc) = (a, fa);
            (step, earlier_step) = (b - a, b - a);
        }
    }
    b
}

/// The rate of a Poisson law whose non-zero values average `mean`, which must exceed 1.
pub fn truncated_poisson_rate(mean: f64) -> f64 {
    let excess = mean - 1.0;
    find_root(|rate| rate / -(-rate).exp_m1() - mean, excess, mean.min(2.0 * excess), 0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn smooth_roots_take_few_steps_and_jumps_are_still_found() {
        let mut steps = 0;
        let cube = |x: f64| {
            steps += 1;
            x.powi(3) - 2.0
        };
        assert!((find_root(cube, 0.0, 4.0, 0.0) - 2f64.cbrt()).abs() < 1e-15);
        assert!(steps < 20, "{steps} steps");
        let jump = find_root(|x| if x < 0.3 { -1.0 } else { f64::INFINITY }, 0.0, 1.0, 1e-12);
        assert!((jump - 0.3).abs() < 1e-11);
    }

    #[test]
    fn a_truncated_mean_near_one_gives_a_small_rate() {
        assert!((truncated_poisson_rate(1200.0 / 1100.0) - 0.176622).abs() < 1e-6);
        assert_eq!(truncated_poisson_rate(1e9), 1e9);
    }
}
