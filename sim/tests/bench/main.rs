//! Whole cores, run against panel models.

mod alignment;
mod bus_faults;
mod dpi;
mod dsi;
mod engines;
mod formats;
mod framebuffer;
mod host;
mod host_link;
mod injection;
mod oracle;
mod panels;
mod picture_settings;
mod pictures;
mod settings;
mod still;
mod stream;
mod supervision;
mod supplies;
mod support;
mod temperature;
mod trace;
mod verdict;
