//! Writes a material's scalar operations as the functions that the library calls.

use super::language::{Read, Type};
use super::library::Module;
use super::{BATCH_VECTORS, Stage, number_group, texture_name};
use crate::draw::{Input, MaterialProgram};
use emberwire_nodes::plan::{Function, SurfaceValue};

const COMPONENTS: [char; 4] = ['x', 'y', 'z', 'w'];

struct Writer<'a> {
    program: &'a MaterialProgram,
    module: &'a mut Module,
    stage: Stage,
    /// For each result, its operation and its place among that one's results.
    sources: Vec<(usize, usize)>,
    /// For each operation, whether its results can jump from one pixel to the next.
    jumps: Vec<bool>,
}

pub fn define(program: &MaterialProgram, stage: Stage, module: &mut Module) {
    let mut writer = Writer { program, module, stage, sources: Vec::new(), jumps: Vec::new() };
    for (index, (function, inputs)) in program.operations.iter().enumerate() {
        let jumps =
            matches!(function, Function::Floor | Function::ArcTangent) || writer.any_jumps(inputs);
        writer.jumps.push(jumps);
        writer.sources.extend((0..function.output_count(&[])).map(|output| (index, output)));
    }
    let outputs = &program.outputs;
    writer.function("ew_material_color", &outputs.color);
    outputs.offset.iter().for_each(|offset| writer.function("ew_material_offset", offset));
    outputs.normal.iter().for_each(|normal| writer.function("ew_material_normal", normal));
    outputs.distortion.iter().for_each(|shift| writer.function("ew_material_distortion", shift));
}

impl Writer<'_> {
    fn operations<'s>(&'s self, inputs: &'s [Input]) -> impl Iterator<Item = usize> {
        inputs.iter().filter_map(|input| match *input {
            Input::Result(result) => Some(self.sources[result as usize].0),
            _ => None,
        })
    }

    fn any_jumps(&self, inputs: &[Input]) -> bool {
        self.operations(inputs).any(|operation| self.jumps[operation])
    }

    fn function(&mut self, name: &str, results: &[Input]) {
        let (operations, syntax) = (&self.program.operations, self.module.syntax);
        let mut is_needed = vec![false; operations.len()];
        self.operations(results).for_each(|operation| is_needed[operation] = true);
        for (index, (_, inputs)) in operations.iter().enumerate().rev() {
            if is_needed[index] {
                self.operations(inputs).for_each(|operation| is_needed[operation] = true);
            }
        }
        let line = |(index, (function, inputs)): (usize, &(Function, Vec<Input>))| {
            syntax.local(
                &format!("v{index}"),
                Type::Floats(function.output_count(&[])),
                &self.call(*function, inputs),
            )
        };
        let lines: String = operations
            .iter()
            .enumerate()
            .filter(|(index, _)| is_needed[*index])
            .map(line)
            .collect();
        let value =
            syntax.vector(&Vec::from_iter(results.iter().map(|&result| self.value(result))));
        let text = syntax.function(
            name,
            &[("surface", Type::Struct("EwSurface"))],
            Type::Floats(results.len()),
            &lines,
            &value,
        );
        self.module.define(name, text);
    }

    fn value(&self, input: Input) -> String {
        match input {
            Input::Literal(number) => format!("({number:?})"),
            Input::Uniform(index) => format!(
                "ew_batch_uniforms[{}].{}",
                BATCH_VECTORS + index / 4,
                COMPONENTS[index % 4]
            ),
            Input::Number(index) => {
                format!("{}.{}", number_group(index / 4), COMPONENTS[index % 4])
            }
            Input::Result(result) => match self.sources[result as usize] {
                (index, _) if self.program.operations[index].0.output_count(&[]) == 1 => {
                    format!("v{index}")
                }
                (index, output) => format!("v{index}.{}", COMPONENTS[output]),
            },
            Input::Surface(value) => {
                let (field, component) = match value {
                    SurfaceValue::Facing => return "surface.facing".into(),
                    SurfaceValue::Gap => return "surface.gap".into(),
                    SurfaceValue::Uv(component) => ("uv", component),
                    SurfaceValue::Color(component) => ("color", component),
                    SurfaceValue::Position(component) => ("position", component),
                    SurfaceValue::Normal(component) => ("normal", component),
                    SurfaceValue::Screen(component) => ("screen", component),
                };
                format!("surface.{field}.{}", COMPONENTS[usize::from(component)])
            }
        }
    }

    fn call(&self, function: Function, inputs: &[Input]) -> String {
        let (values, syntax) =
            (Vec::from_iter(inputs.iter().map(|&input| self.value(input))), self.module.syntax);
        let noise = |name| {
            format!("{name}({}, {})", syntax.vector(&values[..3]), syntax.vector(&values[3..]))
        };
        let name = match function {
            Function::Add => return values.join(" + "),
            Function::Subtract => return values.join(" - "),
            Function::Multiply => return values.join(" * "),
            Function::Noise(_) => return noise("ew_noise"),
            Function::Cells(_) => return noise("ew_cells"),
            Function::Texture(index) => {
                return self.texture(
                    index as usize,
                    &syntax.vector(&values),
                    self.any_jumps(inputs),
                );
            }
            Function::Divide => "ew_divide",
            Function::Minimum => "min",
            Function::Maximum => "max",
            Function::Less => "ew_less",
            Function::Equal => "ew_equal",
            Function::Select => "ew_select",
            Function::Absolute => "abs",
            Function::Floor => "floor",
            Function::SquareRoot => "ew_square_root",
            Function::Sine => "sin",
            Function::Cosine => "cos",
            Function::ArcTangent => "ew_arc_tangent",
            Function::Power => "ew_power",
            Function::Logarithm => "ew_logarithm",
            other => unreachable!("validation keeps {other:?} out of materials"),
        };
        format!("{name}({})", values.join(", "))
    }

    fn texture(&self, index: usize, uv: &str, jumps: bool) -> String {
        let (kind, [across, down]) = (
            self.program.textures[index],
            ["across", "down"].map(|way| format!("ew_repeating_{way}({uv})")),
        );
        let read = match self.stage {
            Stage::Vertex => Read::Level("0.0"),
            Stage::Fragment if jumps && kind.repeats => Read::Gradients(&across, &down),
            Stage::Fragment => Read::Filtered,
        };
        let texel = self.module.syntax.read(texture_name(index), uv, read);
        if kind.is_linear { texel } else { format!("ew_straight({texel})") }
    }
}
