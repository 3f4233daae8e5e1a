//! The number of species that two communities share (Chao et al. 2000; Pan et al. 2009).

use super::joint::{pair_means, JointCommunity, PairModel, Replicates};
use super::samples::Samples;
use super::shared_counts::{SharedCounts, RARE_CUTOFF};
use crate::method::bootstrap::normal_estimate;
use crate::method::Request;
use crate::sample::estimate::{Estimate, Reason};

/// With these expected counts, under one sample in 10^9 has a count of at most 10, or at most 2.
const SURELY_ABUNDANT: f64 = 44.0;
const SURELY_REPEATED: f64 = 27.0;

/// The rare shared species, from which the coverage-based estimators work. NaN marks what they
/// do not determine.
pub struct RareShared {
    /// Their number.
    pub species: f64,
    /// The individuals of each sample, less those of the abundant shared species.
    pub individuals: [f64; 2],
    /// Their joint coverage.
    pub coverage: f64,
    /// The coefficients of covariation: of each community, and of both.
    pub covariation: [f64; 3],
    /// The species found once in the first sample, in the second, and in both.
    singletons: [f64; 3],
    /// The shared species, rare or not.
    all_shared: f64,
}

#[inline]
fn add_scaled(sums: &mut [i64; 3], terms: [i64; 3], scale: i64) {
    *sums = [sums[0] + scale * terms[0], sums[1] + scale * terms[1], sums[2] + scale * terms[2]];
}

impl RareShared {
    /// From a pair of abundance samples.
    pub fn new(samples: &Samples) -> Self {
        const ABUNDANT: usize = RARE_CUTOFF as usize + 1;
        // Which species are rare changes with every replicate, so they are binned without a branch.
        let mut binned = [[0u32; ABUNDANT + 1]; ABUNDANT + 1];
        let mut individuals = [samples.each[0].total as i64, samples.each[1].total as i64];
        let mut all_shared = 0;
        for (x, y) in samples.against_others(&samples.each[0]) {
            let (x, y) = (x as i64, y as i64);
            binned[(x as usize).min(ABUNDANT)][(y as usize).min(ABUNDANT)] += 1;
            let abundant = i64::from((y > 0) & (x.max(y) >= ABUNDANT as i64));
            individuals = [individuals[0] - abundant * x, individuals[1] - abundant * y];
            all_shared += i64::from(y > 0);
        }
        // moments[a][b] sums the products of the falling powers a of x and b of y.
        let falling = |count: usize| [1, count as i64, (count * (count - 1)) as i64];
        let (mut moments, mut singletons, mut missed) = ([[0; 3]; 3], [0; 3], 0);
        for (x, row) in binned.iter().enumerate().take(ABUNDANT).skip(1) {
            let mut sums = [0; 3];
            for (y, &species) in row.iter().enumerate().take(ABUNDANT).skip(1) {
                add_scaled(&mut sums, falling(y), species.into());
            }
            for (moments, of_x) in moments.iter_mut().zip(falling(x)) {
                add_scaled(moments, sums, of_x);
            }
            let once = i64::from(row[1]);
            singletons[1] += once;
            missed += once * x as i64;
            if x == 1 {
                (singletons[0], singletons[2]) = (sums[0], once);
                missed += sums[1] - once;
            }
        }
        let real = |[a, b, c]: [i64; 3]| [a as f64, b as f64, c as f64];
        let ([species, t01, _], [t10, t11, t12], [_, t21, t22]) =
            (real(moments[0]), real(moments[1]), real(moments[2]));
        let (individuals, missed) = (individuals.map(|n| n as f64), missed as f64);
        let coverage = 1.0 - missed / t11;
        let even = species / coverage;
        let [scale1, scale2] = individuals.map(|n| even * n.max(2.0) / (n.max(2.0) - 1.0));
        let (first, second) = (scale1 * t21 / (t10 * t11) - 1.0, scale2 * t12 / (t01 * t11) - 1.0);
        let joint = (scale1 * scale2 * t22 / t11 - even * t11) / (t10 * t01) - first - second;
        RareShared {
            species,
            individuals,
            coverage,
            covariation: [first, second, joint],
            singletons: real(singletons),
            all_shared: all_shared as f64,
        }
    }

    /// Shared richness if the rare shared species were equally likely.
    fn homogeneous(&self) -> f64 {
        let coverage = if self.coverage > 0.0 { self.coverage } else { 1.0 };
        self.all_shared + self.species * (coverage.recip() - 1.0)
    }

    /// ACE-shared, which may fall below the observed count; None without coverage.
    fn heterogeneous(&self) -> Option<f64> {
        if self.species == 0.0 {
            return Some(self.all_shared);
        }
        let terms = self.singletons.iter().zip(self.covariation).map(|(f1, ccv)| f1 * ccv);
        (self.coverage > 0.0).then(|| self.homogeneous() + terms.sum::<f64>() / self.coverage)
    }
}

/// Chao's lower bound on the shared species, and its bias-corrected form.
pub fn chao_estimates(samples: &Samples, request: &Request) -> [Estimate; 2] {
    if let Err(reason) = samples.require_informative() {
        return [(); 2].map(|()| Estimate::undefined(&reason));
    }
    let shared = SharedCounts::new(samples);
    let mut bound = shared.estimate(shared.unseen(), request.z());
    if shared.in_both(2).value == 0.0 && bound.value > shared.observed() {
        bound.note.add(
            "No shared species was seen exactly twice in both samples, so the bias-corrected \
             form was used.",
        );
    }
    [bound, shared.estimate(shared.unseen_bias_corrected(), request.z())]
}

/// The homogeneous estimate and ACE-shared, for abundance data, with bootstrap errors.
pub fn coverage_estimates(samples: &Samples, request: &Request) -> [Estimate; 2] {
    if let Err(reason) = samples.require_informative() {
        return [(); 2].map(|()| Estimate::undefined(&reason));
    }
    let rare = RareShared::new(samples);
    let (observed, z) = (rare.all_shared, request.z());
    let replicates = coverage_replicates(samples, request);
    let finish = |value: f64, statistic: usize| {
        let normal = match &replicates {
            Ok(replicates) => normal_estimate(value, replicates.of(statistic), z),
            Err(reason) => Estimate::without_interval(value, reason),
        };
        if normal.se.is_nan() {
            return normal;
        }
        Estimate::with_log_interval(value, normal.se.powi(2), observed, z).after(normal.note)
    };
    let homogeneous = finish(rare.homogeneous(), 0);
    match rare.heterogeneous() {
        Some(value) if value < observed => {
            let note = "The formula fell below the observed count, and was raised to it.";
            [homogeneous, finish(observed, 1).noting(note)]
        }
        Some(value) => [homogeneous, finish(value, 1)],
        None => {
            let cause = "The rare shared species have no estimated coverage";
            let [bound, _] = chao_estimates(samples, request);
            [
                homogeneous.noting(&format!("{cause}, so this is only the observed count.")),
                bound.after(format!("{cause}, so this is Chao1-shared.").as_str().into()),
            ]
        }
    }
}

/// Each replicate lacks the same number of surely shared species, which leaves the spread alone.
fn coverage_replicates(samples: &Samples, request: &Request) -> Result<Replicates, Reason> {
    let rng = &mut request.seed.named("community").rng();
    let mut means = pair_means(samples, PairModel::Corrected, rng)?;
    // Exclusive species, and those sure to be shared and not rare, matter only through their sums.
    let mut merged = [[0.0; 2]; 3];
    means.retain(|&[x, y]| {
        let abundant = x.max(y) > SURELY_ABUNDANT && x.min(y) > SURELY_REPEATED;
        let kinds = [y == 0.0, x == 0.0, abundant];
        let Some(kind) = kinds.iter().position(|&is_kind| is_kind) else { return true };
        merged[kind] = [merged[kind][0] + x, merged[kind][1] + y];
        false
    });
    means.extend(merged);
    Ok(JointCommunity::of_pair(&means, samples).bootstrap(request, |samples, values| {
        let rare = RareShared::new(samples);
        let ace = rare.heterogeneous().unwrap_or_else(|| SharedCounts::new(samples).richness());
        values.extend([rare.homogeneous(), ace.max(rare.all_shared)]);
    }))
}
