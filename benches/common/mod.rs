//! The workloads under `benches/programs`, for every benchmark.

use std::fs;
use std::path::{Path, PathBuf};

use tvm::{Compiler, Language};

pub struct Workload {
    pub name: String,
    pub compiler: Compiler,
    pub source: String,
}

/// The programs with twins for the peers, in the order of their names.
pub fn workloads() -> Vec<Workload> {
    let program = |folder: PathBuf| entries(&folder).iter().find_map(|file| Workload::read(file, &folder));
    entries(Path::new("benches/programs")).into_iter().filter_map(program).collect()
}

impl Workload {
    /// `None` for a file in no language of tvm's.
    pub fn read(file: &Path, named_after: &Path) -> Option<Self> {
        let (compiler, name) = (
            Compiler::new(Language::from_path(file)?),
            named_after.file_stem()?.to_string_lossy().into_owned(),
        );
        Some(Self { name, compiler, source: fs::read_to_string(file).expect("a readable file") })
    }
}

pub fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut entries: Vec<_> = fs::read_dir(folder)
        .expect("a readable folder")
        .map(|entry| entry.expect("an entry").path())
        .collect();
    entries.sort();
    entries
}
