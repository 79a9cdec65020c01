//! `cargo bench --bench workloads`: the run time of each program under `benches/programs`.

mod common;

use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};
use tvm::{Io, Limits};

fn workloads(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("run");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for workload in common::workloads() {
        let program = workload.compiler.compile(&workload.source).expect("it compiles");
        group.bench_function(workload.name, |bencher| {
            bencher.iter(|| program.run(&Limits::default(), Io::default()).expect("it runs"))
        });
    }
}

criterion_group!(benches, workloads);
criterion_main!(benches);
