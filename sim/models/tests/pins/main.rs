//! The models, driven through their pins. Every expected number is from a datasheet or a standard that it names.

mod bench;
mod bus;
mod capture;
mod dsi;
mod formats;
mod functions;
mod light;
mod noise;
mod parts;
mod power_up;
mod replay;
mod rules;
mod tables;
mod video;
mod warnings;
