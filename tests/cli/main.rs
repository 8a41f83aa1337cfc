//! End-to-end tests through the `eyebox` binary. They are one program, so that it is linked once.

mod build;
mod config;
mod ctl;
mod ctl_dsi;
mod ctl_line;
mod doctor;
mod dpi;
mod dsi;
mod export;
mod flash;
mod framebuffer;
mod install;
mod listings;
mod nothing_lost;
mod own_panel;
mod page;
mod refusals;
mod sim;
mod still;
mod support;
mod temperature;
mod verify_bitstream;
mod virtual_board;
mod virtual_support;
mod wiring;
