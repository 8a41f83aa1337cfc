//! The `--out` folder, in which nothing is lost and nothing stale passes for new.
//!
//! ```text
//! DIR/eyebox.bin, ...        results, all of one design
//! DIR/unfinished/N/          where a run works; it stays if the run fails or is killed
//! DIR/eyebox-unfinished.txt  there from the start of a run until a run succeeds
//! DIR/earlier/N/             what a run moved out of its way
//! DIR/.eyebox/               the lock, the ledger, and the note while it is not needed
//! ```

mod ledger;

use std::collections::BTreeSet;
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use eyebox_input::Refusal;

use self::ledger::Ledger;
pub use self::ledger::sha256_of_file;

const UNFINISHED: &str = "unfinished";
/// The note beside results that the latest run did not make.
pub const MARKER: &str = "eyebox-unfinished.txt";
/// Within the staging folder: the results that are being replaced, whole, should the run be killed half way.
const REPLACED: &str = "replaced";
const EARLIER: &str = "earlier";
const LOCK: &str = ".eyebox/lock";
/// Moving this into place marks the folder even when the disk has no room for a new file.
const SPARE_MARKER: &str = ".eyebox/spare-note";
const LEDGER: &str = ".eyebox/ledger.json";
const NEXT_LEDGER: &str = ".eyebox/ledger.next";

/// A file of such a name gets loaded into a board, whoever wrote it.
const BITSTREAMS: [&str; 2] = ["eyebox.bin", "eyebox.bit"];

/// An output folder that this run has to itself.
pub struct OutputFolder {
    dir: PathBuf,
    staging: PathBuf,
    recipe: Option<String>,
    _lock: File,
}

impl OutputFolder {
    /// Makes `dir` if need be and a staging folder in it. If another run is there, calls `on_wait` and waits.
    pub fn open(dir: &Path, on_wait: impl FnOnce()) -> Result<Self, Refusal> {
        Self::lock_and_stage(dir, on_wait).map_err(|error| {
            Refusal::new(
                format!("cannot use {} for the results: {error}", dir.display()),
                "give --out a folder that you can write to, on a disk with room",
            )
        })
    }

    /// Where the results end up.
    pub fn dir(&self) -> &Path {
        &self.dir
    }

    /// Where the run writes. It starts empty.
    pub fn staging(&self) -> &Path {
        &self.staging
    }

    /// Writes a file in the staging folder.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<()> {
        let path = self.staging.join(name);
        fs::write(&path, contents).with_context(|| format!("cannot write {}", path.display()))
    }

    /// The bitstream that was in the folder before this run, if there is one.
    pub fn earlier_bitstream(&self) -> Option<PathBuf> {
        BITSTREAMS.iter().map(|name| self.dir.join(name)).find(|path| path.exists())
    }

    /// Declares how this run works. Returns whether the results are already of `design` by `recipe`, and untouched.
    pub fn follow(&mut self, design: &str, recipe: String) -> bool {
        self.recipe = Some(recipe);
        let old = Ledger::read(&self.dir.join(LEDGER));
        old.design == design && old.recipe == self.recipe && old.files.keys().all(|name| old.owns(&self.dir, name))
    }

    /// Moves all that was staged into place. `design` is the same for runs whose results may lie side by side.
    ///
    /// Returns the folder to which other files were moved, if any were.
    pub fn publish(&self, design: &str) -> Result<Option<PathBuf>> {
        self.replace_results(Ledger::read(&self.dir.join(LEDGER)), design).with_context(|| {
            format!("cannot move the results from {} to {}", self.staging.display(), self.dir.display())
        })
    }

    fn lock_and_stage(dir: &Path, on_wait: impl FnOnce()) -> io::Result<Self> {
        let lock_path = dir.join(LOCK);
        create_parent(&lock_path)?;
        let lock = File::options().create(true).append(true).open(lock_path)?;
        match lock.try_lock() {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => {
                on_wait();
                lock.lock()?;
            }
            Err(TryLockError::Error(error)) => return Err(error),
        }
        fs::rename(dir.join(SPARE_MARKER), dir.join(MARKER)).or_else(|_| File::create(dir.join(MARKER)).map(drop))?;
        let staging = create_numbered(&dir.join(UNFINISHED))?;
        let warning = format!(
            "The latest run of eyebox in this folder failed, was stopped, or is still going. Its files are in {}.\n\
             Any bitstream or report beside this note is from an earlier run.\n",
            staging.strip_prefix(dir).unwrap_or(&staging).display()
        );
        fs::write(dir.join(MARKER), warning)?;
        Ok(Self { dir: dir.to_owned(), staging, recipe: None, _lock: lock })
    }

    /// Whatever needs disk space comes before the first result is touched. From then on there are only renames.
    fn replace_results(&self, old: Ledger, design: &str) -> io::Result<Option<PathBuf>> {
        let mut new = Ledger { recipe: self.recipe.clone(), ..Ledger::of_folder(&self.staging, design)? };
        let mut staged: Vec<PathBuf> = new.files.keys().cloned().collect();
        staged.sort_by_key(|name| is_bitstream(name));

        let in_the_way = self.in_the_way(&old, &new);
        for (name, hash) in old.files.into_iter().filter(|(name, _)| !in_the_way.contains(name)) {
            self.keep_a_link(&name);
            if old.design == design {
                new.files.entry(name).or_insert(hash);
            }
        }
        fs::write(self.dir.join(NEXT_LEDGER), serde_json::to_vec_pretty(&new)?)?;
        staged.iter().try_for_each(|name| create_parent(&self.dir.join(name)))?;

        let earlier = self.set_aside(&in_the_way)?;
        staged.iter().try_for_each(|name| fs::rename(self.staging.join(name), self.dir.join(name)))?;
        fs::rename(self.dir.join(NEXT_LEDGER), self.dir.join(LEDGER))?;
        fs::remove_dir_all(&self.staging)?;
        remove_if_empty(&self.dir.join(UNFINISHED));
        match fs::rename(self.dir.join(MARKER), self.dir.join(SPARE_MARKER)) {
            Err(error) if error.kind() != ErrorKind::NotFound => Err(error),
            _ => Ok(earlier),
        }
    }

    /// Not every file system has links, and the renames are safe enough without.
    fn keep_a_link(&self, name: &Path) {
        let link = self.staging.join(REPLACED).join(name);
        let _ = create_parent(&link).and_then(|()| fs::hard_link(self.dir.join(name), link));
    }

    /// The files that may be neither overwritten nor left where they are.
    fn in_the_way(&self, old: &Ledger, new: &Ledger) -> BTreeSet<PathBuf> {
        let exists = |name: &PathBuf| self.dir.join(name).symlink_metadata().is_ok();
        let claimed = new.files.keys().cloned().chain(BITSTREAMS.map(PathBuf::from));
        let mut names: BTreeSet<_> = claimed.filter(|name| exists(name) && !old.owns(&self.dir, name)).collect();

        // Another design's results move together, so that its bitstream keeps its report.
        let old_results = old.files.keys().filter(|name| exists(name)).cloned();
        if old.design != new.design && old_results.clone().any(|name| !new.files.contains_key(&name)) {
            names.extend(old_results);
        }
        names
    }

    fn set_aside(&self, names: &BTreeSet<PathBuf>) -> io::Result<Option<PathBuf>> {
        if names.is_empty() {
            return Ok(None);
        }
        let earlier = create_numbered(&self.dir.join(EARLIER))?;
        names.iter().try_for_each(|name| create_parent(&earlier.join(name)))?;
        names.iter().try_for_each(|name| fs::rename(self.dir.join(name), earlier.join(name)))?;
        let subfolders = names.iter().filter_map(|name| name.parent()).filter(|folder| folder.file_name().is_some());
        subfolders
            .filter(|folder| !self.staging.join(folder).exists())
            .for_each(|folder| remove_if_empty(&self.dir.join(folder)));
        Ok(Some(earlier))
    }
}

fn is_bitstream(name: &Path) -> bool {
    BITSTREAMS.iter().any(|bitstream| name == Path::new(bitstream))
}

fn create_parent(path: &Path) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)
}

/// Creates `parent/N`, where N is above every number that is there.
fn create_numbered(parent: &Path) -> io::Result<PathBuf> {
    fs::create_dir_all(parent)?;
    let numbers = fs::read_dir(parent)?.filter_map(|entry| entry.ok()?.file_name().to_str()?.parse::<u32>().ok());
    let path = parent.join((u64::from(numbers.max().unwrap_or(0)) + 1).to_string());
    fs::create_dir(&path)?;
    Ok(path)
}

/// The system refuses to remove a folder that holds anything, which is what we want.
fn remove_if_empty(folder: &Path) {
    let _ = fs::remove_dir(folder);
}

#[cfg(test)]
mod tests;
