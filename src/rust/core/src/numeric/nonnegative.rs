//! A Newton step for a few weights that must stay at or above zero.

use ndarray::Array2;

use super::Cholesky;

/// The step `s` that maximises `gradient·s - s'·curvature·s / 2` subject to `weights + s >= 0`,
/// by Lawson and Hanson's active sets. A weight that reaches zero does so exactly.
pub fn nonnegative_step(curvature: &Array2<f64>, gradient: &[f64], weights: &[f64]) -> Vec<f64> {
    let size = weights.len();
    let mut step = vec![0.0; size];
    let mut free: Vec<usize> = (0..size).collect();
    let slope = |step: &[f64], i: usize| {
        gradient[i] - (0..size).map(|j| curvature[[i, j]] * step[j]).sum::<f64>()
    };
    for _ in 0..4 * size {
        let block =
            Array2::from_shape_fn((free.len(), free.len()), |(i, j)| curvature[[free[i], free[j]]]);
        let change = Cholesky::new(block).solve(&free.iter().map(|&i| slope(&step, i)).collect());
        let room = |(&i, &change): (&usize, &f64)| {
            (change < 0.0).then(|| ((weights[i] + step[i]) / -change, i))
        };
        let blocked = free.iter().zip(&change).filter_map(room).min_by(|a, b| a.0.total_cmp(&b.0));
        let blocked = blocked.filter(|(share, _)| *share < 1.0);
        for (&i, change) in free.iter().zip(change) {
            step[i] = (step[i] + change * blocked.map_or(1.0, |(share, _)| share)).max(-weights[i]);
        }
        if let Some((_, held)) = blocked {
            step[held] = -weights[held];
            free.retain(|&i| i != held);
            continue;
        }
        let promise = |i: usize| (slope(&step, i) / curvature[[i, i]].sqrt(), i);
        match (0..size)
            .filter(|i| !free.contains(i))
            .map(promise)
            .max_by(|a, b| a.0.total_cmp(&b.0))
        {
            Some((promise, i)) if promise > 1e-10 => free.push(i),
            _ => break,
        }
    }
    step
}

#[cfg(test)]
mod tests {
    use super::*;
    use ndarray::array;

    #[test]
    fn holds_a_weight_at_zero_and_optimises_the_rest() {
        // Unconstrained, the step would be (3, -3).
        let step = nonnegative_step(&array![[2.0, 1.0], [1.0, 2.0]], &[3.0, -3.0], &[1.0, 1.0]);
        assert!((step[0] - 2.0).abs() < 1e-9 && step[1] == -1.0, "{step:?}");
    }
}
