//! The table of estimators that assume no model for the species' abundances.

use super::superduplicates;
use super::{chao, coverage_based, homogeneous, jackknife, petersen, smith_van_belle};
use crate::method::Engine::{Custom, Delta, WithVariance};
use crate::method::{Engine, Method, RawEstimate, Request, Spread};
use crate::sample::estimate::{Estimate, Note, Reason};
use crate::sample::statistics::Statistics;
use crate::sample::survey::Assemblage;
use crate::sample::survey::Needs::{Abundance, Both, Incidence, Table};

const BURNHAM_OVERTON: &str = "Burnham and Overton (1978, 1979)";
const MAGNUSSEN: &str = "Magnussen et al. (2006)";
const CHAO_LEE: &str = "Chao and Lee (1992)";
const LEE_CHAO: &str = "Lee and Chao (1994)";
const CHIU: &str = "Chiu et al. (2014)";
const CHAO_2005: &str = "Chao (2005)";
const BOOTSTRAP_LOG: &str = "bootstrap, log";

const OBSERVED: Engine =
    Custom { point: |assemblage, _| Ok(assemblage.counts.observed()), full: observed };
const BIAS_CORRECTED: Engine = WithVariance(chao::bias_corrected, chao::bias_corrected_variance);

#[rustfmt::skip]
pub(crate) const METHODS: &[Method] = &[
    Method::new("observed", Both, MAGNUSSEN, OBSERVED).with_interval("normal").ignoring_table(),
    Method::new("chao1", Abundance, "Chao (1984)", Delta(chao::chao)),
    Method::new("chao1_bc", Abundance, CHAO_2005, BIAS_CORRECTED),
    Method::new("ichao1", Abundance, CHIU, Delta(chao::improved)),
    Method::new("ace", Abundance, CHAO_LEE, Delta(coverage_based::ace)).with_cutoff(),
    Method::new("ace1", Abundance, CHAO_LEE, Delta(coverage_based::ace1)).with_cutoff(),
    Method::new("chao2", Incidence, "Chao (1987)", Delta(chao::chao)),
    Method::new("chao2_bc", Incidence, CHAO_2005, BIAS_CORRECTED),
    Method::new("ichao2", Incidence, CHIU, Delta(chao::improved)),
    Method::new("ice", Incidence, LEE_CHAO, Delta(coverage_based::ace)).with_cutoff(),
    Method::new("ice1", Incidence, LEE_CHAO, Delta(coverage_based::ace1)).with_cutoff(),
    Method::new("homogeneous", Both, CHAO_LEE, Delta(coverage_based::homogeneous)).with_cutoff(),
    Method::new("homogeneous_mle", Both, CHAO_2005, WithVariance(homogeneous::mle, homogeneous::mle_variance))
        .with_interval("Fisher information, log"),
    Method::new("darroch_ratcliff", Abundance, "Darroch and Ratcliff (1980)", Delta(coverage_based::darroch_ratcliff)),
    Method::new("jackknife1", Both, BURNHAM_OVERTON, Delta(jackknife::of_order::<1>)),
    Method::new("jackknife2", Both, BURNHAM_OVERTON, Delta(jackknife::of_order::<2>)),
    Method::new("jackknife3", Both, BURNHAM_OVERTON, Delta(jackknife::of_order::<3>)),
    Method::new("jackknife4", Both, BURNHAM_OVERTON, Delta(jackknife::of_order::<4>)),
    Method::new("jackknife5", Both, BURNHAM_OVERTON, Delta(jackknife::of_order::<5>)),
    Method::new("jackknife", Both, BURNHAM_OVERTON, Delta(jackknife::selected)),
    Method::new("jackknife_interpolated", Both, BURNHAM_OVERTON, Delta(jackknife::interpolated)),
    Method::new("bootstrap", Both, "Smith and van Belle (1984)", smith_van_belle::ENGINE)
        .with_interval("exact resampling variance, log"),
    Method::new("horvitz_thompson", Both, "Ashbridge and Goudie (2000)", coverage_based::HORVITZ_THOMPSON)
        .with_interval(BOOTSTRAP_LOG).random_on(Both).ignoring_table(),
    Method::new("chao_bunge", Both, "Chao and Bunge (2002)", Delta(coverage_based::chao_bunge)).with_cutoff(),
    Method::new("chao_lee", Both, CHAO_LEE, Delta(coverage_based::chao_lee)),
    Method::new("chao_lee2", Both, CHAO_LEE, Delta(coverage_based::chao_lee2)),
    Method::new("chao_magnussen", Incidence, MAGNUSSEN, Delta(chao::magnussen)),
    Method::new("petersen", Table, MAGNUSSEN, petersen::ENGINE).random_on(Table),
    Method::new("chao_lin", Both, "Chao and Lin (2012)", Delta(chao::without_replacement)).handling_fraction(),
    Method::new("superduplicates", Both, "Chao et al. (2017)", superduplicates::ENGINE)
        .with_interval("bootstrap (incidence) or delta method, log").random_on(Incidence).ignoring_table(),
];

fn observed(assemblage: &Assemblage, request: &Request) -> Result<RawEstimate, Reason> {
    let counts = &assemblage.counts;
    let value = counts.observed();
    let mut note = Note::default();
    let se = if value == 0.0 {
        note.add("No species were observed.");
        0.0
    } else if counts.sampling().units().is_none() {
        Estimate::nothing_unseen(counts, 1.0, request.z()).se
    } else if let Err(reason) = Statistics::value_only(counts).require_known(f64::INFINITY) {
        note.add(&reason);
        f64::NAN
    } else {
        value / counts.total().sqrt()
    };
    // The shared correction scales this limit by 1 - q, where its error goes by the square root.
    let unsampled = 1.0 - request.fraction.unwrap_or(0.0);
    let upper = value + request.z() * se / unsampled.sqrt();
    Ok(RawEstimate { value, spread: Spread::Limits { se, lower: value, upper }, note })
}
