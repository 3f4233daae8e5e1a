//! The R binding: conversion only. The statistics are in `unseen-core`.
//!
//! R has validated every argument before it gets here. Each entry point does its work inside
//! [`guard::guarded`], and its name ends in an underscore. Entry points carry plain comments,
//! because extendr would turn doc comments into help pages.

use extendr_api::prelude::*;

mod columns;
mod comparison;
mod convert;
mod curves;
mod diversity;
mod estimators;
mod failure;
mod fits;
mod groups;
mod guard;
mod pages;
mod probe;
mod reading;
mod simulation;
mod standardised;
mod survey;
mod tables;

extendr_module! {
    mod unseen;

    use columns;
    use comparison;
    use curves;
    use diversity;
    use estimators;
    use fits;
    use groups;
    use reading;
    use simulation;
    use standardised;
    use survey;
    use tables;
}
