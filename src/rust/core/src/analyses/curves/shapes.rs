//! The ten curves of Chao (2005).
//!
//! Each is `intercept + scale * rise(u)`, where u is effort over the greatest effort observed.
//! Least squares gives the first two outright, so only the rise has to be searched for. Its
//! parameters are logarithms, which keeps them valid and of one scale.

use crate::numeric::jet::Jet;

/// The efforts that a curve was fitted over.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    /// The least, over the greatest.
    pub first: f64,
    /// The greatest.
    pub last: f64,
}

/// A relative effort, with what the curves ask of it.
#[derive(Clone, Copy)]
pub struct Effort {
    u: f64,
    ln: f64,
    first: f64,
}

impl Span {
    /// The range of ascending efforts.
    pub fn of(efforts: &[f64]) -> Self {
        let last = efforts.last().copied().unwrap_or(f64::NAN);
        Span { first: efforts.first().map_or(f64::NAN, |first| first / last), last }
    }

    /// Makes an effort relative.
    pub fn relative(self, effort: f64) -> Effort {
        let u = effort / self.last;
        Effort { u, ln: u.ln(), first: self.first }
    }
}

/// A rise at each effort, given its `N` parameters.
pub type RiseOf<const N: usize> = fn(&[Jet<N>; N], &[Effort]) -> Vec<Jet<N>>;

/// A rise and the role of each of its parameters.
#[derive(Clone, Copy)]
pub enum Rise {
    /// With one parameter.
    One(RiseOf<1>, [Role; 1]),
    /// With two.
    Two(RiseOf<2>, [Role; 2]),
    /// With three.
    Three(RiseOf<3>, [Role; 3]),
}

/// Where to look for a parameter.
#[derive(Clone, Copy)]
pub struct Role {
    /// The values that a search starts from.
    pub starts: &'static [f64],
    /// The edges, where the curve has become one of its limiting forms.
    pub bounds: (f64, f64),
}

const RATE: Role = Role { starts: &[-4.0, -2.0, -0.5, 1.0, 2.5, 4.5, 7.0], bounds: (-20.0, 30.0) };
const POWER: Role = Role { starts: &[-2.0, -0.8, 0.0, 1.0], bounds: (-7.0, 3.0) };
const LAG: Role = Role { starts: &[-8.0, -4.0, -1.5, 1.0], bounds: (-30.0, 3.0) };
const TAIL: Role = Role { starts: &[-4.0, -1.5, 0.5, 3.0], bounds: (-14.0, 12.0) };
const UNUSED: Role = Role { starts: &[0.0], bounds: (-1.0, 1.0) };

/// A curve's parameters as the search has them.
#[derive(Clone, Copy, Debug, Default)]
pub struct Working {
    /// The height at which the rise is 0.
    pub intercept: f64,
    /// The multiplier of the rise.
    pub scale: f64,
    /// The parameters of the rise; those that it does not have are 0.
    pub rise: [f64; 3],
}

/// One family of curves.
pub struct Shape {
    /// The name that users give.
    pub name: &'static str,
    /// The names of its published parameters. An asymptote, S, comes first.
    pub parameters: &'static [&'static str],
    /// The rise. It tends to 1 if there is an asymptote.
    pub rise: Rise,
    /// Whether the intercept is free, and not 0.
    pub has_intercept: bool,
    /// The published parameters.
    pub published: fn(&Working, Span) -> Vec<f64>,
}

impl Shape {
    /// Whether the curve levels off.
    pub fn has_asymptote(&self) -> bool {
        self.parameters[0] == "S"
    }

    /// The curve's height at each effort.
    pub fn heights(&self, working: &Working, efforts: &[Effort]) -> Vec<f64> {
        fn at<const N: usize>(rise: RiseOf<N>, w: &Working, efforts: &[Effort]) -> Vec<f64> {
            let parameters = std::array::from_fn(|i| Jet::constant(w.rise[i]));
            rise(&parameters, efforts).iter().map(|g| w.intercept + w.scale * g.value).collect()
        }
        match self.rise {
            Rise::One(rise, _) => at(rise, working, efforts),
            Rise::Two(rise, _) => at(rise, working, efforts),
            Rise::Three(rise, _) => at(rise, working, efforts),
        }
    }
}

fn each<const N: usize>(efforts: &[Effort], rise: impl Fn(&Effort) -> Jet<N>) -> Vec<Jet<N>> {
    efforts.iter().map(rise).collect()
}

/// 1 - e^-x.
fn saturation<const N: usize>(x: Jet<N>) -> Jet<N> {
    let rise = -(-x.value).exp_m1();
    // Far out, subtracting from 1 would leave only rounding error.
    let rest = if rise < 0.999 { 1.0 - rise } else { (-x.value).exp() };
    x.chain(rise, rest, -rest)
}

/// e^x / (1 + e^x).
fn expit<const N: usize>(x: Jet<N>) -> Jet<N> {
    let odds = x.value.min(700.0).exp();
    let rest = (1.0 + odds).recip();
    let rise = odds * rest;
    x.chain(rise, rise * rest, rise * rest * (rest - rise))
}

fn power(&[b]: &[Jet<1>; 1], efforts: &[Effort]) -> Vec<Jet<1>> {
    let b = b.exp();
    each(efforts, |t| (b * t.ln).exp())
}

fn logarithmic(_: &[Jet<1>; 1], efforts: &[Effort]) -> Vec<Jet<1>> {
    each(efforts, |t| Jet::constant(t.ln))
}

fn exponential(&[rate]: &[Jet<1>; 1], efforts: &[Effort]) -> Vec<Jet<1>> {
    let rate = rate.exp();
    each(efforts, |t| saturation(rate * t.u))
}

fn chapman_richards(&[rate, b]: &[Jet<2>; 2], efforts: &[Effort]) -> Vec<Jet<2>> {
    let (rate, b) = (rate.exp(), b.exp());
    each(efforts, |t| (b * saturation(rate * t.u).ln()).exp())
}

/// The curve starts `lag` before the first effort, and `level` is its exponent at the last.
fn weibull(&[level, c, lag]: &[Jet<3>; 3], efforts: &[Effort]) -> Vec<Jet<3>> {
    let (c, lag) = (c.exp(), lag.exp());
    let offset = level - c * (lag + (1.0 - efforts.first().map_or(0.0, |t| t.first))).ln();
    each(efforts, |t| {
        let since_start = lag + (t.u - t.first);
        if since_start.value > 0.0 {
            saturation((offset + c * since_start.ln()).exp())
        } else {
            Jet::constant(0.0)
        }
    })
}

fn hyperbola(&[rate]: &[Jet<1>; 1], efforts: &[Effort]) -> Vec<Jet<1>> {
    each(efforts, |t| expit(rate + t.ln))
}

fn logistic(&[level, a]: &[Jet<2>; 2], efforts: &[Effort]) -> Vec<Jet<2>> {
    let a = a.exp();
    each(efforts, |t| expit(level + a * t.ln))
}

/// `level` is the log of (1/a)^b (1 + c), which stays put as c goes to either of its limits.
fn beta_p(&[level, b, c]: &[Jet<3>; 3], efforts: &[Effort]) -> Vec<Jet<3>> {
    let (b, c) = (b.exp(), c.exp());
    let offset = level - c.ln_1p();
    each(efforts, |t| saturation(c * (offset + b * t.ln).exp().ln_1p()))
}

fn weibull_parameters(w: &Working, span: Span) -> Vec<f64> {
    let (c, start) = (w.rise[1].exp(), (span.first - w.rise[2].exp()) * span.last);
    vec![w.scale, (w.rise[0] - c * (span.last - start).ln()).exp(), start, c]
}

fn beta_p_parameters(w: &Working, span: Span) -> Vec<f64> {
    let (b, c) = (w.rise[1].exp(), w.rise[2].exp());
    vec![w.scale, span.last * ((c.ln_1p() - w.rise[0]) / b).exp(), b, c]
}

/// Every family, in the order that users see them.
pub const SHAPES: &[Shape] = &[
    Shape {
        name: "power",
        parameters: &["a", "b"],
        rise: Rise::One(power, [POWER]),
        has_intercept: false,
        published: |w, span| vec![w.scale / span.last.powf(w.rise[0].exp()), w.rise[0].exp()],
    },
    Shape {
        name: "logarithmic",
        parameters: &["a", "b"],
        rise: Rise::One(logarithmic, [UNUSED]),
        has_intercept: true,
        published: |w, span| vec![w.intercept - w.scale * span.last.ln(), w.scale],
    },
    Shape {
        name: "exponential",
        parameters: &["S", "a"],
        rise: Rise::One(exponential, [RATE]),
        has_intercept: false,
        published: |w, span| vec![w.scale, w.rise[0].exp() / span.last],
    },
    Shape {
        name: "chapman_richards",
        parameters: &["S", "a", "b"],
        rise: Rise::Two(chapman_richards, [RATE, POWER]),
        has_intercept: false,
        published: |w, span| vec![w.scale, w.rise[0].exp() / span.last, w.rise[1].exp()],
    },
    Shape {
        name: "weibull",
        parameters: &["S", "a", "b", "c"],
        rise: Rise::Three(weibull, [RATE, POWER, LAG]),
        has_intercept: false,
        published: weibull_parameters,
    },
    Shape {
        name: "michaelis_menten",
        parameters: &["S", "b"],
        rise: Rise::One(hyperbola, [RATE]),
        has_intercept: false,
        published: |w, span| vec![w.scale, span.last / w.rise[0].exp()],
    },
    Shape {
        name: "rational",
        parameters: &["S", "a", "b"],
        rise: Rise::One(hyperbola, [RATE]),
        has_intercept: true,
        published: |w, span| {
            let b = span.last / w.rise[0].exp();
            vec![w.intercept + w.scale, w.intercept * b, b]
        },
    },
    Shape {
        name: "logistic",
        parameters: &["S", "a", "b"],
        rise: Rise::Two(logistic, [RATE, POWER]),
        has_intercept: false,
        published: |w, span| {
            let a = w.rise[1].exp();
            vec![w.scale, a, (a * span.last.ln() - w.rise[0]).exp()]
        },
    },
    Shape {
        name: "asymptotic",
        parameters: &["S", "a", "b"],
        rise: Rise::One(exponential, [RATE]),
        has_intercept: true,
        published: |w, span| {
            let asymptote = w.intercept + w.scale;
            vec![asymptote, w.scale / asymptote, (-w.rise[0].exp() / span.last).exp()]
        },
    },
    Shape {
        name: "beta_p",
        parameters: &["S", "a", "b", "c"],
        rise: Rise::Three(beta_p, [RATE, POWER, TAIL]),
        has_intercept: false,
        published: beta_p_parameters,
    },
];

/// The family called `name`.
pub fn shape(name: &str) -> Option<&'static Shape> {
    SHAPES.iter().find(|shape| shape.name == name)
}
