//! The table of models, and the checks that come before any fit.

use super::bayes::Posterior;
use super::cells::{Cells, Tail};
use super::families::binomial::{BetaBinomial, Binomial};
use super::families::fit_mixture;
use super::families::lognormal::Lognormal;
use super::families::poisson::{GammaPoisson, Geometric, LogSeries, Poisson};
use super::families::sichel::{InverseGaussian, Sichel};
use super::family::Family;
use super::fitted::Fitted;
use super::likelihood::Likelihood;
use super::npmle::Npmle;
use super::parametric::Parametric;
use crate::sample::estimate::Reason;
use crate::sample::survey::Needs;

/// How to fit, beside the cut-off.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// What happens to the species above the cut-off.
    pub tail: Tail,
    /// What is maximised; `None` leaves it to the model.
    pub likelihood: Option<Likelihood>,
    /// The number of components of a finite mixture; `None` leaves it to AIC.
    pub components: Option<usize>,
    /// Scattered starting points to try as well as the model's own.
    pub extra_starts: usize,
}

impl Options {
    /// What `richness()` and `predict_new()` use.
    pub const DEFAULT: Self =
        Self { tail: Tail::Drop, likelihood: None, components: None, extra_starts: 0 };
}

type Fitter = fn(&Cells, Likelihood, &Options) -> Box<dyn Fitted>;

/// How a model measures its uncertainty about richness.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Inference {
    /// By the profile likelihood.
    Profile,
    /// By the bootstrap, around the unconditional estimate unless told otherwise.
    Bootstrap,
    /// By the posterior distribution.
    Posterior,
    /// It has no richness.
    NoRichness,
}

/// A model of the frequency counts.
#[derive(Clone, Copy)]
pub struct Model {
    /// The name that users give.
    pub name: &'static str,
    /// The data that it works on.
    pub needs: Needs,
    /// Where it was published.
    pub source: &'static str,
    /// Its kind of interval.
    pub inference: Inference,
    /// The fewest parameters that it can have.
    size: u8,
    fitter: Fitter,
}

const fn model(name: &'static str, size: u8, source: &'static str, fitter: Fitter) -> Model {
    Model { name, needs: Needs::Both, source, inference: Inference::Profile, size, fitter }
}

const fn for_incidence(model: Model) -> Model {
    Model { needs: Needs::Incidence, ..model }
}

const fn by(inference: Inference, model: Model) -> Model {
    Model { inference, ..model }
}

fn maximum<const N: usize>(
    family: impl Family<N> + 'static,
    cells: &Cells,
    of: Likelihood,
    options: &Options,
) -> Box<dyn Fitted> {
    Box::new(Parametric::fit(family, cells, of, options.extra_starts))
}

fn units(cells: &Cells) -> f64 {
    cells.units.unwrap_or(f64::NAN)
}

/// Every model, in the order that users see them.
pub const MODELS: [Model; 13] = [
    model("poisson", 1, "Sanathanan (1972)", |cells, of, options| {
        maximum(Poisson, cells, of, options)
    }),
    model("geometric", 1, "Chao (2005)", |cells, of, options| {
        maximum(Geometric, cells, of, options)
    }),
    model("gamma_poisson", 2, "Chao and Bunge (2002)", |cells, of, options| {
        maximum(GammaPoisson, cells, of, options)
    }),
    by(
        Inference::Posterior,
        model(
            "gamma_poisson_bayes",
            1,
            "after Rodrigues, Milan and Leite (2001)",
            |cells, _, _| Box::new(Posterior::fit(cells)),
        ),
    ),
    model("lognormal", 2, "Bulmer (1974)", |cells, of, options| {
        maximum(Lognormal, cells, of, options)
    }),
    model("inverse_gaussian", 2, "Ord and Whitmore (1986)", |cells, of, options| {
        maximum(InverseGaussian, cells, of, options)
    }),
    model("sichel", 3, "Sichel (1986)", |cells, of, options| maximum(Sichel, cells, of, options)),
    model("poisson_mixture", 1, "Norris and Pollock (1998)", |cells, of, options| {
        fit_mixture(Poisson, cells, of, options.components, options.extra_starts)
    }),
    by(
        Inference::Bootstrap,
        model("npmle", 1, "Norris and Pollock (1998)", |cells, of, _| {
            Box::new(Npmle::fit(cells, of))
        }),
    ),
    by(
        Inference::NoRichness,
        model("logseries", 1, "Fisher, Corbet and Williams (1943)", |cells, of, options| {
            maximum(LogSeries, cells, of, options)
        }),
    ),
    for_incidence(model("binomial", 1, "Otis et al. (1978)", |cells, of, options| {
        maximum(Binomial { units: units(cells) }, cells, of, options)
    })),
    for_incidence(model("beta_binomial", 2, "Dorazio and Royle (2003)", |cells, of, options| {
        maximum(BetaBinomial { units: units(cells) }, cells, of, options)
    })),
    for_incidence(model("binomial_mixture", 1, "Mao and Colwell (2005)", |cells, of, options| {
        fit_mixture(
            Binomial { units: units(cells) },
            cells,
            of,
            options.components,
            options.extra_starts,
        )
    })),
];

impl Model {
    /// The model called `name`.
    pub fn named(name: &str) -> Option<&'static Model> {
        MODELS.iter().find(|model| model.name == name)
    }

    /// The likelihood that `options` come to for this model.
    pub fn likelihood(&self, options: &Options) -> Likelihood {
        match self.inference {
            Inference::Profile => options.likelihood.unwrap_or(Likelihood::Conditional),
            Inference::Bootstrap => options.likelihood.unwrap_or(Likelihood::Unconditional),
            Inference::Posterior | Inference::NoRichness => Likelihood::Conditional,
        }
    }

    /// Fits the model, or gives `None` if no species is at or below the cut-off.
    pub fn fit(&self, cells: &Cells, options: &Options) -> Result<Option<Box<dyn Fitted>>, Reason> {
        let components = options.components.filter(|_| self.name.ends_with("_mixture"));
        let size =
            components.map_or(f64::from(self.size), |components| 2.0 * components as f64 - 1.0);
        if size > cells.freedom() {
            let remedy = if cells.units.is_some_and(|units| cells.cutoff >= units) {
                "more sampling units"
            } else {
                "a higher cut-off"
            };
            return Err(format!(
                "There are too few frequency counts to determine this model's \
                parameters. Use {remedy}, or a simpler model."
            )
            .into());
        }
        Ok((cells.rare() > 0.0).then(|| (self.fitter)(cells, self.likelihood(options), options)))
    }
}
