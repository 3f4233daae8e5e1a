//! Drawing individuals without replacement, in time that ignores how many there are.

use rand::Rng;

use crate::numeric::laws::binomial;
use crate::runtime::{checkpoint, paced, Generator};

/// Sorting more picks than this would keep Ctrl-C waiting.
const MOST_PICKS: f64 = 1e6;

/// Keeps `size` of the individuals counted in `species`, chosen at random.
///
/// Keeping each individual independently gives a random subset of nearly the right size. What it
/// has too many or too few of is a much smaller draw of the same kind.
pub(super) fn subsample(species: &[f64], size: f64, rng: &mut Generator) -> Vec<f64> {
    checkpoint();
    let total: f64 = species.iter().sum();
    let without = |part: Vec<f64>| species.iter().zip(part).map(|(all, out)| all - out).collect();
    if size > total / 2.0 {
        return without(subsample(species, (total - size).max(0.0), rng));
    }
    if size <= (2.0 * species.len() as f64).min(MOST_PICKS) {
        return pick_singly(species, total, size as usize, rng);
    }
    let kept: Vec<f64> = paced(species).map(|&k| binomial(k, size / total, rng)).collect();
    let shortfall = size - kept.iter().sum::<f64>();
    if shortfall <= 0.0 {
        return subsample(&kept, size, rng);
    }
    let more = subsample(&without(kept.clone()), shortfall, rng);
    kept.iter().zip(more).map(|(kept, more)| kept + more).collect()
}

/// For a `size` of at most half the `total`, so that repeats are soon replaced.
fn pick_singly(species: &[f64], total: f64, size: usize, rng: &mut Generator) -> Vec<f64> {
    let mut picks: Vec<u64> = Vec::with_capacity(size);
    while picks.len() < size {
        checkpoint();
        picks.resize_with(size, || rng.random_range(0..total as u64));
        picks.sort();
        picks.dedup();
    }
    let (mut end, mut rest) = (0, picks.as_slice());
    let count = |&k: &f64| {
        end += k as u64;
        let own = rest.iter().take_while(|&&pick| pick < end).count();
        rest = &rest[own..];
        own as f64
    };
    species.iter().map(count).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::sample_variance;
    use crate::runtime::Seed;

    #[test]
    fn draws_have_the_hypergeometric_mean_and_variance() {
        const DRAWS: usize = 4000;
        let mut rng = Seed::new(3).rng();
        for (scale, share) in [(1.0, 0.2), (1.0, 0.9), (40.0, 0.5), (1e9, 0.3)] {
            let species = [3.0, 1.0, 6.0, 10.0].map(|k| k * scale);
            let (total, size) = (20.0 * scale, f64::round(20.0 * scale * share));
            let draws: Vec<_> = (0..DRAWS).map(|_| subsample(&species, size, &mut rng)).collect();
            assert!(draws.iter().all(|draw| draw.iter().sum::<f64>() == size));
            let variance = size * 0.3 * 0.7 * (total - size) / (total - 1.0);
            let mean = draws.iter().map(|draw| draw[2]).sum::<f64>() / DRAWS as f64;
            assert!((mean - 0.3 * size).abs() < 4.0 * (variance / DRAWS as f64).sqrt());
            assert!((sample_variance(draws.iter().map(|d| d[2])) / variance - 1.0).abs() < 0.1);
        }
    }
}
