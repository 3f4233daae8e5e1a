//! Measures of the similarity of N communities (Chao and Chiu 2016), before any clipping.

use std::cell::OnceCell;

use super::samples::{unseen_bound, Sample, Samples};
use super::shared_counts::SharedCounts;

/// A measure of similarity or, for [`Measure::Gst`], of differentiation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Measure {
    /// Sorensen's index of a pair, from their shared species.
    Sorensen,
    /// Jaccard's index of a pair, from their shared species.
    Jaccard,
    /// Sorensen's index from the richness of the pooled communities.
    PooledSorensen,
    /// Jaccard's index from the richness of the pooled communities.
    PooledJaccard,
    /// Jaccard's index of a pair, weighted by abundance (Chao et al. 2005).
    ChaoJaccard,
    /// Sorensen's index of a pair, weighted by abundance.
    ChaoSorensen,
    /// Horn's index with equal weights.
    Horn,
    /// Horn's index with the communities weighted by size.
    WeightedHorn,
    /// Horn's index of absolute abundances.
    AbsoluteHorn,
    /// The Morisita-Horn index.
    Morisita,
    /// The regional overlap of order 2.
    RegionalOverlap,
    /// The Morisita-Horn index of absolute abundances.
    AbsoluteMorisita,
    /// The regional overlap of absolute abundances.
    AbsoluteRegionalOverlap,
    /// One minus the Bray-Curtis dissimilarity.
    BrayCurtis,
    /// Nei's coefficient of gene differentiation.
    Gst,
}

impl Measure {
    /// The measure with this name in snake case.
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "sorensen" => Measure::Sorensen,
            "jaccard" => Measure::Jaccard,
            "pooled_sorensen" => Measure::PooledSorensen,
            "pooled_jaccard" => Measure::PooledJaccard,
            "chao_jaccard" => Measure::ChaoJaccard,
            "chao_sorensen" => Measure::ChaoSorensen,
            "horn" => Measure::Horn,
            "weighted_horn" => Measure::WeightedHorn,
            "absolute_horn" => Measure::AbsoluteHorn,
            "morisita" => Measure::Morisita,
            "regional_overlap" => Measure::RegionalOverlap,
            "absolute_morisita" => Measure::AbsoluteMorisita,
            "absolute_regional_overlap" => Measure::AbsoluteRegionalOverlap,
            "bray_curtis" => Measure::BrayCurtis,
            "gst" => Measure::Gst,
            _ => return None,
        })
    }
}

/// A quantity as the samples have it, and as estimated for the communities.
pub type Versions = [f64; 2];

fn combine(a: Versions, b: Versions, formula: impl Fn(f64, f64) -> f64) -> Versions {
    [formula(a[0], b[0]), formula(a[1], b[1])]
}

/// A ratio that is 0 whenever nothing is shared, even if its denominator is 0 or unknown.
fn overlap_ratio(shared: f64, whole: f64) -> f64 {
    if shared == 0.0 {
        0.0
    } else {
        shared / whole
    }
}

/// The part of one sample that belongs to species found in other samples too.
struct SharedPart {
    /// Its share of the sample.
    seen: f64,
    /// The estimated share of the species that the other samples hold but missed.
    missed: f64,
}

impl SharedPart {
    /// The share that belongs to no other community.
    fn exclusive(&self) -> Versions {
        [1.0 - self.seen, (1.0 - self.seen - self.missed).max(0.0)]
    }
}

/// The sums of order 2: products of two communities' abundances, and squares of one's.
#[derive(Clone, Copy)]
struct Products {
    between: f64,
    within: Versions,
}

/// Works out measures, computing once what several of them need.
pub struct Evaluator<'a> {
    samples: &'a Samples,
    communities: f64,
    size_evenness: f64,
    parts: OnceCell<Vec<SharedPart>>,
    pair_richness: OnceCell<(Versions, Versions)>,
    pooled_ratio: OnceCell<Versions>,
    weighted_horn: OnceCell<Versions>,
    relative: OnceCell<Products>,
    absolute: OnceCell<Products>,
}

/// The entropy of the samples' sizes, over the most that it could be.
pub fn size_evenness(samples: &Samples) -> f64 {
    let weights = size_weights(samples);
    weights.iter().map(|weight| -weight * weight.ln()).sum::<f64>() / (weights.len() as f64).ln()
}

fn size_weights(samples: &Samples) -> Vec<f64> {
    let total: f64 = samples.each.iter().map(Sample::total).sum();
    samples.each.iter().map(|sample| sample.total / total).collect()
}

impl<'a> Evaluator<'a> {
    /// Replicates keep the [`size_evenness`] of the data.
    pub fn new(samples: &'a Samples, size_evenness: f64) -> Self {
        Evaluator {
            samples,
            communities: samples.each.len() as f64,
            size_evenness,
            parts: OnceCell::new(),
            pair_richness: OnceCell::new(),
            pooled_ratio: OnceCell::new(),
            weighted_horn: OnceCell::new(),
            relative: OnceCell::new(),
            absolute: OnceCell::new(),
        }
    }

    /// The empirical and estimated value. Either may leave the unit interval, or be NaN.
    pub fn value(&self, measure: Measure) -> Versions {
        let n = self.communities;
        let morisita = |p: Products| p.within.map(|b| overlap_ratio(p.between, (n - 1.0) * b));
        let regional = |p: Products| {
            p.within.map(|b| overlap_ratio(n * p.between, (n - 1.0) * (p.between + b)))
        };
        match measure {
            Measure::Sorensen => self.by_richness(|shared, sum| 2.0 * shared / sum),
            // An estimate of the shared species can exceed even the sum of the two richnesses.
            Measure::Jaccard => self.by_richness(|shared, sum| shared / (sum - shared).max(0.0)),
            Measure::PooledSorensen => self.pooled_ratio().map(|beta| (n - beta) / (n - 1.0)),
            Measure::PooledJaccard => self.pooled_ratio().map(|beta| (n / beta - 1.0) / (n - 1.0)),
            Measure::ChaoJaccard => self.by_shares(|u, v| overlap_ratio(u * v, u + v - u * v)),
            Measure::ChaoSorensen => self.by_shares(|u, v| overlap_ratio(2.0 * u * v, u + v)),
            Measure::Horn => self.horn(&vec![n.recip(); self.samples.each.len()]),
            Measure::WeightedHorn => self.weighted_horn(),
            Measure::AbsoluteHorn => self.weighted_horn().map(|horn| horn * self.size_evenness),
            Measure::Morisita => morisita(self.relative()),
            Measure::RegionalOverlap => regional(self.relative()),
            Measure::AbsoluteMorisita => morisita(self.absolute()),
            Measure::AbsoluteRegionalOverlap => regional(self.absolute()),
            Measure::BrayCurtis => self.bray_curtis(),
            Measure::Gst => {
                let Products { between, within } = self.relative();
                within.map(|b| 1.0 - (1.0 - b / n) / (1.0 - (between + b) / (n * n)))
            }
        }
    }

    /// A formula in a pair's shared richness and the sum of their own.
    fn by_richness(&self, formula: impl Fn(f64, f64) -> f64) -> Versions {
        let &(shared, sum) = self.pair_richness.get_or_init(|| {
            let shared = SharedCounts::new(self.samples);
            let sum = self.summed_richness(Sample::small_sample_factor);
            ([shared.observed(), shared.richness()], sum)
        });
        combine(shared, sum, formula)
    }

    fn summed_richness(&self, factor: fn(&Sample) -> f64) -> Versions {
        let each = self.samples.each.iter();
        let observed: f64 = each.clone().map(Sample::observed).sum();
        [observed, observed + each.map(|s| factor(s) * unseen_bound(s.counts())).sum::<f64>()]
    }

    /// Pooled richness over mean richness.
    fn pooled_ratio(&self) -> Versions {
        *self.pooled_ratio.get_or_init(|| {
            let observed = self.samples.observed();
            let pooled = [observed, observed + unseen_bound(self.samples.pooled.iter().copied())];
            let sum = self.summed_richness(|_| 1.0);
            // With nothing shared, the pooled bound can still fall short of the summed bounds.
            if observed == sum[0] {
                return [self.communities; 2];
            }
            combine(pooled, sum, |pooled, sum| self.communities * pooled / sum)
        })
    }

    fn parts(&self) -> &[SharedPart] {
        let part = |sample: &Sample| {
            let (mut seen, mut barely_seen, mut once, mut twice) = (0.0, 0.0, 0, 0);
            for (own, others) in self.samples.against_others(sample) {
                seen += own * others.min(1.0);
                barely_seen += own * f64::from(u8::from(others == 1.0));
                once += u32::from(others == 1.0);
                twice += u32::from(others == 2.0);
            }
            let missed = barely_seen * f64::from(once) / f64::from(2 * twice.max(1));
            SharedPart { seen: seen / sample.total, missed: missed / sample.total }
        };
        self.parts.get_or_init(|| self.samples.each.iter().map(part).collect())
    }

    /// A formula in the shares of a pair's abundances that belong to shared species.
    fn by_shares(&self, formula: impl Fn(f64, f64) -> f64) -> Versions {
        let share = |j: usize| {
            let (part, other) = (&self.parts()[j], &self.samples.each[1 - j]);
            [part.seen, (part.seen + other.small_sample_factor() * part.missed).min(1.0)]
        };
        combine(share(0), share(1), formula)
    }

    /// The sum over communities of each species' count times its community's `scale`.
    fn mixture(&self, scales: &[f64]) -> Vec<f64> {
        let mut mixture = vec![0.0; self.samples.pooled.len()];
        for (sample, scale) in self.samples.each.iter().zip(scales) {
            for &(species, count) in &sample.cells {
                mixture[species as usize] += count * scale;
            }
        }
        mixture
    }

    fn weighted_horn(&self) -> Versions {
        *self.weighted_horn.get_or_init(|| self.horn(&size_weights(self.samples)))
    }

    fn horn(&self, weights: &[f64]) -> Versions {
        let each = &self.samples.each;
        let scales: Vec<f64> = each.iter().zip(weights).map(|(s, w)| w / s.total).collect();
        let mixture = self.mixture(&scales);
        let (mut information, mut most) = ([0.0; 2], 0.0);
        for ((sample, part), weight) in each.iter().zip(self.parts()).zip(weights) {
            let shared = sample.cells.iter().filter(|c| self.samples.pooled[c.0 as usize] > c.1);
            let divergence: f64 = shared
                .map(|&(species, count)| {
                    count * (count / (sample.total * mixture[species as usize])).ln()
                })
                .sum();
            information = combine(information, part.exclusive(), |sum, exclusive| {
                sum + weight * (divergence / sample.total - exclusive * weight.ln())
            });
            most -= weight * weight.ln();
        }
        information.map(|information| 1.0 - information / most)
    }

    fn relative(&self) -> Products {
        *self.relative.get_or_init(|| self.products(|sample| Some(sample.total)))
    }

    fn absolute(&self) -> Products {
        *self.absolute.get_or_init(|| self.products(|sample| sample.sampling.units()))
    }

    /// With each count divided by its sample's `divisor`, if there is one.
    fn products(&self, divisor: fn(&Sample) -> Option<f64>) -> Products {
        let each = &self.samples.each;
        let scales: Vec<f64> = each.iter().map(|s| divisor(s).map_or(1.0, f64::recip)).collect();
        let mixture = self.mixture(&scales);
        let (mut between, mut within) = (0.0, [0.0; 2]);
        for (sample, scale) in each.iter().zip(scales) {
            let (mut crossed, mut pairs) = (0.0, 0.0);
            for &(species, count) in &sample.cells {
                crossed += count * (mixture[species as usize] - count * scale);
                pairs += count * (count - 1.0);
            }
            between += crossed * scale;
            within[0] += (pairs + sample.total) * scale * scale;
            within[1] += pairs / divisor(sample).map_or(1.0, |m| m * (m - 1.0));
        }
        Products { between, within }
    }

    /// Deviations from the mean count are kept N times too large, so that they stay whole.
    fn bray_curtis(&self) -> Versions {
        let n = self.communities;
        let total: f64 = self.samples.each.iter().map(Sample::total).sum();
        // A species deviates by its pooled count wherever it is absent. Start as if all were.
        let mut deviation = [n * total; 2];
        for (sample, part) in self.samples.each.iter().zip(self.parts()) {
            let change = self.samples.against_others(sample).map(|(own, others)| {
                ((n - 1.0) * own - others).abs() * others.min(1.0) - own - others
            });
            let change: f64 = change.sum();
            deviation = combine(deviation, part.exclusive(), |sum, exclusive| {
                sum + change + (n - 1.0) * sample.total * exclusive
            });
        }
        deviation.map(|deviation| 1.0 - deviation / (2.0 * total * (n - 1.0)))
    }
}
