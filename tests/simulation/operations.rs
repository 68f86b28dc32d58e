//! The interpreter's kernels against their scalar definitions: `Function::apply` and
//! `Curve::sample`.

use crate::sketch::{Observed, sketch};
use emberwire_nodes::plan::{Attribute, Curve, Function, Operand, Operation, Piece, Store};
use emberwire_nodes::{Gradient, Interpolation, Plan};
use emberwire_runtime::{Effect, SimdLevel};

const NUMBERS: [f32; 17] = [
    0.0, 1.0, -1.0, 2.0, -3.0, 0.5, -0.5, 0.3, 0.999_999, -0.01, 1e-20, 2.5, -7.25, 81.3, -999.0,
    1e6, 1e15,
];

/// A burst whose birth program runs some operations, each particle on its own row of a table.
struct Bench {
    plan: Plan,
    registers: u32,
    results: usize,
}

impl Bench {
    /// With the operands that hold a particle's row.
    fn new(table: &[[f32; 3]]) -> (Self, Vec<Operand>) {
        let mut plan = sketch(&format!("burst_emitter count: {}", table.len())).plan();
        plan.systems[0].birth = Default::default();
        let piece = |(row, id): (&[f32; 3], u16)| Piece {
            start: id.into(),
            cubics: row.map(|number| [number, 0.0, 0.0, 0.0]).into(),
        };
        let pieces = table.iter().zip(0..).map(piece).collect();
        plan.curves = vec![Curve { pieces, end: table.len() as f32 }];
        let mut bench = Self { plan, registers: 0, results: 0 };
        let id = bench.call(Function::Id(0), &[]);
        let row = bench.call(Function::Curve(0), &id);
        (bench, row)
    }

    fn call(&mut self, function: Function, inputs: &[Operand]) -> Vec<Operand> {
        let first = self.registers;
        self.registers += function.output_count(&self.plan.curves) as u32;
        let (inputs, outputs) = (inputs[..function.input_count()].into(), first..self.registers);
        let operation = Operation { function, inputs, outputs: outputs.clone().collect() };
        self.plan.systems[0].birth.operations.push(operation);
        outputs.map(Operand::Register).collect()
    }

    fn record(&mut self, function: Function, inputs: &[Operand]) {
        for from in self.call(function, inputs) {
            let system = &mut self.plan.systems[0];
            system.birth.stores.push(Store { to: system.attributes.len() as u32, from });
            let name = format!("result{}", self.results);
            system.attributes.push(Attribute { name, initial: 0.0 });
            self.results += 1;
        }
    }

    /// For each particle, what was recorded. It must be the same at every SIMD level.
    fn run(self) -> Vec<Vec<f32>> {
        let effect = Effect::from_plan(self.plan).unwrap();
        let [plain, best] = [SimdLevel::Baseline, SimdLevel::Best].map(|level| {
            let mut instance = effect.spawn();
            instance.set_simd(level);
            instance.run_steps(1);
            instance
        });
        assert_eq!(plain.state_hash(), best.state_hash());
        let results = |id| {
            let attributes = best.inspect(0, id).unwrap().attributes;
            let results = attributes.iter().filter(|value| value.name.starts_with("result"));
            results.map(|value| value.components[0]).collect()
        };
        (0..best.alive() as u32).map(results).collect()
    }
}

#[track_caller]
fn assert_applies(function: Function, inputs: [f32; 3], found: f32) {
    let right = function.apply(inputs.map(f64::from)).unwrap().clamp(-1e15, 1e15) as f32;
    let allowed = match function {
        // An f32 angle has an error of its own, which grows with it.
        Function::Sine | Function::Cosine => 2e-7 * (1.0 + inputs[0].abs()),
        Function::Power | Function::Logarithm => f32::EPSILON * right.abs() + 2e-45,
        _ => 0.0,
    };
    assert!((found - right).abs() <= allowed, "{function:?} of {inputs:?} is {right}, not {found}");
}

#[test]
fn every_kernel_gives_its_scalar_definition_for_rows_and_for_uniform_operands() {
    let pairs = NUMBERS.iter().flat_map(|&a| NUMBERS.map(|b| [a, b, 4.75]));
    let table: Vec<[f32; 3]> = pairs.collect();
    for &function in Function::ARITHMETIC {
        let (mut bench, row) = Bench::new(&table);
        bench.record(function, &row);
        let places = 0..function.input_count();
        let uniforms: Vec<_> = places.flat_map(|place| NUMBERS.map(|it| (place, it))).collect();
        for &(place, number) in &uniforms {
            let mut inputs = row.clone();
            inputs[place] = Operand::Constant(number.into());
            bench.record(function, &inputs);
        }
        let results = bench.run();
        assert_eq!((results.len(), results[0].len()), (table.len(), 1 + uniforms.len()));
        for (&row, results) in table.iter().zip(results) {
            assert_applies(function, row, results[0]);
            for (&(place, number), &found) in uniforms.iter().zip(&results[1..]) {
                let mut inputs = row;
                inputs[place] = number;
                assert_applies(function, inputs, found);
            }
        }
    }
}

#[test]
fn the_curve_kernels_give_the_bits_of_the_scalar_sampler() {
    let mut random = fastrand::Rng::with_seed(3);
    let table: Vec<[f32; 3]> = (-8..=328).map(|at| [at as f32 / 320.0, 0.0, 0.0]).collect();
    // Past 64 pieces, another kernel takes over.
    for (pieces, channels) in
        [1, 2, 4, 5, 11, 64, 80].into_iter().flat_map(|it| [(it, 1), (it, 3), (it, 4)])
    {
        let mut piece = |nth: usize| {
            let bend = f32::from(random.bool());
            let mut cubic = || [1.0, 1.0, bend, bend].map(|scale| scale * (random.f32() - 0.5));
            Piece {
                start: nth as f32 / pieces as f32,
                cubics: (0..channels).map(|_| cubic()).collect(),
            }
        };
        let curve = Curve { pieces: (0..pieces).map(&mut piece).collect(), end: 1.0 };
        let (mut bench, row) = Bench::new(&table);
        bench.plan.curves.push(curve.clone());
        bench.record(Function::Curve(1), &row);
        bench.record(Function::Curve(1), &[Operand::Constant(0.625)]);
        let right = |&[t, ..]: &[f32; 3]| {
            [&curve.sample(t)[..channels], &curve.sample(0.625)[..channels]].concat()
        };
        assert_eq!(bench.run(), table.iter().map(right).collect::<Vec<_>>(), "{curve:?}");
    }
}

#[test]
fn the_peephole_ramp_follows_the_scalar_sampler() {
    let sample = Gradient::between([4.0, 1.0, 0.0, 1.0], [0.0, 1.0, 1.0, 0.25])
        .sampler(Interpolation::Linear);
    let graph = "rate_emitter rate: 300, lifetime: 1, lifetime_variation: 0.5
        color_over_life gradient: [(0, (4, 1, 0, 1)), (1, (0, 1, 1, 0.25))]; point_renderer";
    let particles = sketch(graph).play(2.0).last_system();
    assert!(particles.len() > 200);
    for particle in particles {
        let right = glam::Vec4::from(sample((particle.age / particle.lifetime) as f32));
        assert!(particle.color.abs_diff_eq(right.into(), 2e-6), "{particle:?} is not {right}");
    }
}

#[test]
fn each_hash_keeps_its_stored_name_and_is_refused_in_the_place_of_the_other() {
    let plan = sketch("rate_emitter rate_variation: 50; grid_source skip: 0.5").plan();
    let text = plan.to_ron().unwrap();
    assert_eq!((text.matches("(Hash(").count(), Plan::from_ron(&text).unwrap()), (2, plan.clone()));
    let swap = |operations: &mut [Operation]| {
        for operation in operations {
            operation.function = match operation.function {
                Function::Hash(stream) => Function::SharedHash(stream),
                Function::SharedHash(stream) => Function::Hash(stream),
                other => other,
            };
        }
    };
    let [mut in_shared, mut in_birth] = [plan.clone(), plan];
    swap(&mut in_shared.shared);
    swap(&mut in_birth.systems[0].birth.operations);
    assert!(in_shared.validate().is_err() && in_birth.validate().is_err());
}
