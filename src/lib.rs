//! eyebox as a library: the core for a panel, and RustHDL blocks for a design of your own.
//!
//! A [`Request`] takes the options of `eyebox export` and gives a [`Design`], which is the whole core as Verilog. A
//! [`TimingGenerator`] is the raster alone, to build on in RustHDL, as `examples/crosshair.rs` does.
//!
//! ```
//! use eyebox::{Request, TimingGenerator, verilog};
//!
//! let design = Request::new("gz061pbc01")?.source("stream").set("brightness", "300").design()?;
//! assert!(design.verilog().contains("module eyebox_core("));
//!
//! let raster = TimingGenerator::new(design.horizontal(), design.vertical());
//! assert!(verilog(raster, "raster").contains("module raster("));
//! # Ok::<(), eyebox::Error>(())
//! ```
//!
//! What is on this page is kept in every later release. The `eyebox-*` crates behind it are internal, and change freely.

mod library;

pub use eyebox_hdl::verilog;
pub use eyebox_hdl::video::TimingGenerator;
pub use eyebox_panels::{Axis, Polarity};
pub use library::{Design, Error, Request};
/// The RustHDL that the blocks are written in. A design that holds one must use the same.
pub use rust_hdl;
