//! A safe interface to the library that `shim.cpp` defines.

use super::Port;
use super::memories::Contents;
use crate::error::{ToolError, cannot};
use libloading::Library;
use std::ffi::c_void;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{io, ptr};

type Create = unsafe extern "C" fn(ports: *mut *mut c_void, contents: *const *const u64) -> *mut c_void;
type Method = unsafe extern "C" fn(model: *mut c_void);

/// A compiled design, loaded into this process. Clones share it.
#[derive(Clone, Debug)]
pub struct Compiled(Arc<Loaded>);

#[derive(Debug)]
struct Loaded {
    create: Create,
    eval: Method,
    destroy: Method,
    /// Each port's name and width, in the order in which `create` gives their addresses.
    ports: Vec<(String, u32)>,
    memories: Vec<Contents>,
    path: PathBuf,
    _library: Library,
}

impl Compiled {
    /// Loads a library that was built from the shim for exactly these `ports`, and as many `memories`.
    pub(super) fn load(path: &Path, ports: &[Port], memories: Vec<Contents>) -> Result<Self, ToolError> {
        let ports = ports.iter().map(|port| (port.name.to_owned(), port.bits)).collect();
        // SAFETY: we built the library, the types are those of shim.cpp, and `Loaded` keeps the functions mapped.
        let load = || unsafe {
            let library = Library::new(path)?;
            Ok(Loaded {
                create: *library.get(b"eyebox_create")?,
                eval: *library.get(b"eyebox_eval")?,
                destroy: *library.get(b"eyebox_destroy")?,
                ports,
                memories,
                path: path.to_owned(),
                _library: library,
            })
        };
        let loaded = load().map_err(io::Error::other::<libloading::Error>).map_err(cannot("load", path))?;
        Ok(Self(Arc::new(loaded)))
    }

    /// The file in the cache that it was loaded from.
    pub fn library(&self) -> &Path {
        &self.0.path
    }

    /// A new copy of the design, independent of all others. Its initial blocks have run, with every input at 0.
    pub fn instantiate(&self) -> Instance {
        let mut addresses = vec![ptr::null_mut(); self.0.ports.len()];
        let contents: Vec<_> = self.0.memories.iter().map(Vec::as_ptr).collect();
        // SAFETY: `create` stores one address for each port, and reads as many words as each list says that it has.
        let model = unsafe { (self.0.create)(addresses.as_mut_ptr(), contents.as_ptr()) };
        let slot = |(address, &(_, bits)): (_, &(String, u32))| Slot { address, mask: u64::MAX >> (64 - bits), bits };
        let slots = addresses.into_iter().zip(&self.0.ports).map(slot).collect();
        Instance { model, eval: self.0.eval, slots, design: self.clone() }
    }
}

/// Stands for a port, in any instance of the design that it came from.
///
/// With another design it stands for an arbitrary port, or makes [`Instance::set`] and [`Instance::get`] panic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PortHandle(usize);

/// Where a port lives: in the smallest of `u8`, `u16`, `u32` and `u64` that holds it.
#[derive(Clone, Copy, Debug)]
struct Slot {
    address: *mut c_void,
    mask: u64,
    bits: u32,
}

/// A running copy of a design: set its inputs, call [`Self::eval`], get its outputs.
#[derive(Debug)]
pub struct Instance {
    model: *mut c_void,
    eval: Method,
    slots: Box<[Slot]>,
    design: Compiled,
}

// SAFETY: an instance owns its model and context, and the shim binds the context to the calling thread at each call.
unsafe impl Send for Instance {}

impl Instance {
    /// The handle of a port that the job listed.
    pub fn port(&self, name: &str) -> Option<PortHandle> {
        self.design.0.ports.iter().position(|(port, _)| port == name).map(PortHandle)
    }

    /// Drives an input, from the next [`Self::eval`] on. Bits beyond the port's width are dropped.
    #[inline(always)]
    pub fn set(&mut self, port: PortHandle, value: u64) {
        let Slot { address, mask, bits } = self.slots[port.0];
        let value = value & mask;
        // SAFETY: the address is that of a member of our model, whose width was checked when the shim was written.
        unsafe {
            match bits {
                ..=8 => *address.cast() = value as u8,
                9..=16 => *address.cast() = value as u16,
                17..=32 => *address.cast() = value as u32,
                _ => *address.cast() = value,
            }
        }
    }

    /// A port's present value.
    #[inline(always)]
    pub fn get(&self, port: PortHandle) -> u64 {
        let Slot { address, bits, .. } = self.slots[port.0];
        // SAFETY: as in `set`.
        unsafe {
            match bits {
                ..=8 => u64::from(*address.cast::<u8>()),
                9..=16 => u64::from(*address.cast::<u16>()),
                17..=32 => u64::from(*address.cast::<u32>()),
                _ => *address.cast::<u64>(),
            }
        }
    }

    /// Whether any bit of a port is 1.
    #[inline(always)]
    pub fn is_high(&self, port: PortHandle) -> bool {
        self.get(port) != 0
    }

    /// Settles the design, taking each clock edge that the inputs have made since the last call.
    ///
    /// Verilator aborts the process at `$stop`, at `$fatal`, and if a combinational loop never settles.
    #[inline]
    pub fn eval(&mut self) {
        // SAFETY: the model is alive, and ours alone.
        unsafe { (self.eval)(self.model) }
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        // SAFETY: the model is not used again, and `design` keeps the library loaded until after this call.
        unsafe { (self.design.0.destroy)(self.model) }
    }
}
