use super::functions::FUNCTIONS;
use crate::plan::Operand;
use crate::{Compilation, Compiler, Graph, Node, limits};
use glam::{DQuat, DVec3, dvec3};
use std::f64::consts::{E, PI};

const A: f64 = 0.3;
const B: f64 = -1.7;
const C: DVec3 = dvec3(1.0, -2.0, 3.5);
const D: [f64; 4] = [0.5, 0.25, 2.0, 0.4];

fn compile(formula: &str, others: &[Node]) -> Compilation {
    let node = Node::new("f", "expression").with_value("formula", formula);
    let node =
        node.with_value("a", A).with_value("b", B).with_value("c", C.to_array()).with_value("d", D);
    let graph = Graph { nodes: [&[node], others].concat(), ..Graph::default() };
    Compiler::default().with_probes().compile(&graph, "f.ron".as_ref())
}

#[track_caller]
fn assert_gives(formula: &str, expected: &[f64]) {
    let plan =
        compile(formula, &[]).into_plan().unwrap_or_else(|faults| panic!("{formula}: {faults:?}"));
    let found = &plan.probes[0].components;
    let is_close = |(found, expected): (&Operand, &f64)| matches!(found, Operand::Constant(found) if (found - expected).abs() < 1e-12);
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(is_close),
        "{formula}: {found:?}"
    );
}

fn fault(formula: &str) -> String {
    let diagnostics = compile(formula, &[]).diagnostics;
    assert_eq!(diagnostics.len(), 1, "{formula:.80}: {diagnostics:?}");
    assert_eq!(diagnostics[0].port.as_deref(), Some("formula"));
    diagnostics[0].problem.to_string()
}

#[test]
fn operators_bind_as_in_arithmetic() {
    for (formula, expected) in [
        ("1 + 2 * 3 - 4 / 8", 6.5),
        ("8 - 3 - 2", 3.0),
        ("8 / 4 / 2", 1.0),
        ("(1 + 2) * -a", -3.0 * A),
        ("2^3^2", 512.0),
        ("-2**2", -4.0),
        ("2^-1", 0.5),
        ("-7 % 3", 2.0),
        (".5e1 + 1E-1 + 2.", 7.1),
        ("3 × [A − 1] ÷ 2", 1.5 * (A - 1.0)),
        ("a < 1 && b >= 0 || a == 0.3", 1.0),
        ("1 || 0 && 0", 1.0),
        ("(a <= a) + (a > a) + (a != b) + !b + !0", 3.0),
        ("1 + 1 == 2", 1.0),
        ("a > 1 ? 10 : b > 1 ? 20 : 30", 30.0),
        ("true ? false ? 1 : 2 : 3", 2.0),
        ("Tau / PI + e", 2.0 + E),
        ("1 / 0 + sqrt(-1) + log(0) + b^a + 1 % 0", 0.0),
    ] {
        assert_gives(formula, &[expected]);
    }
}

#[test]
fn functions_agree_with_rust() {
    let (up, d) = (DVec3::Y, DVec3::from_slice(&D));
    let numbers = [
        ("sin(a)", A.sin()),
        ("cos(a)", A.cos()),
        ("tan(b)", B.tan()),
        ("asin(a)", A.asin()),
        ("asin(b)", -PI / 2.0),
        ("acos(-a)", (-A).acos()),
        ("atan(b)", B.atan()),
        ("atan2(a, b)", A.atan2(B)),
        ("radians(b)", B.to_radians()),
        ("degrees(b)", B.to_degrees()),
        ("sqrt(a)", A.sqrt()),
        ("pow(a, b)", A.powf(B)),
        ("exp(b)", B.exp()),
        ("exp(1000) > 1e15", 1.0),
        ("log(a)", A.ln()),
        ("log2(a)", A.log2()),
        ("log10(a)", A.log10()),
        ("abs(b)", B.abs()),
        ("sign(b)", -1.0),
        ("floor(b)", B.floor()),
        ("ceil(b)", B.ceil()),
        ("round(b)", B.round()),
        ("trunc(b)", B.trunc()),
        ("fract(b)", B.rem_euclid(1.0)),
        ("mod(b, a)", B.rem_euclid(A)),
        ("min(a, b, 0)", B),
        ("max(a, b)", A),
        ("clamp(b, -1, 1)", -1.0),
        ("saturate(7)", 1.0),
        ("step(a, a) + step(a, b)", 1.0),
        ("smoothstep(0, 2, 0.5)", 0.15625),
        ("remap(3, 1, 2, 10, 20)", 30.0),
        ("LERP(a, b, 0.25)", A + (B - A) / 4.0),
        ("select(b, 1, 2)", 1.0),
        ("length(c)", C.length()),
        ("length(b)", B.abs()),
        ("length(c.xz)", C.x.hypot(C.z)),
        ("distance(c, d)", C.distance(d)),
        ("dot(c, d)", C.dot(d)),
    ];
    let vectors = [
        ("cross(c, d)", C.cross(d)),
        ("normalize(c)", C.normalize()),
        ("normalize(vec(0))", DVec3::ZERO),
        ("reflect(c, (0, 2, 0))", C.reflect(up)),
        ("rotate(c, d, b)", DQuat::from_axis_angle(d.normalize(), B) * C),
        ("vec(a, b, 1) * c + 1", dvec3(A, B, 1.0) * C + 1.0),
        ("c.zyx + d.rrb", dvec3(C.z + d.x, C.y + d.x, C.x + d.z)),
        ("c > 0 ? c : 9", dvec3(C.x, 9.0, C.z)),
    ];
    let colors = [
        ("d * 2", [1.0, 0.5, 4.0, 0.4]),
        ("1 - d", [0.5, 0.75, -1.0, 0.4]),
        ("clamp(d, 0, 1)", [0.5, 0.25, 1.0, 0.4]),
        ("d * d", D.map(|channel| channel * channel)),
        ("mix(d, #ff000000, 0.5)", [0.75, 0.125, 1.0, 0.2]),
        ("0 ? #ffffff : d", D),
        ("(c, d.a)", [C.x, C.y, C.z, 0.4]),
        ("rgba(1, 2, 3)", [1.0, 2.0, 3.0, 1.0]),
        ("hsv(0.5, 0.5, 2)", [1.0, 2.0, 2.0, 1.0]),
    ];
    numbers.iter().for_each(|(formula, number)| assert_gives(formula, &[*number]));
    vectors.iter().for_each(|(formula, vector)| assert_gives(formula, &vector.to_array()));
    colors.iter().for_each(|(formula, color)| assert_gives(formula, color));

    let tested = format!("{numbers:?} {vectors:?} {colors:?}");
    for name in FUNCTIONS.iter().map(|function| function.name) {
        // These two are no constants, and are tested in a simulation.
        assert!(
            tested.contains(&format!("\"{name}(")) || matches!(name, "noise" | "random"),
            "{name}"
        );
    }
}

#[test]
fn faults_point_at_their_column() {
    for (formula, place, cause) in [
        ("", "column 1", "expected a value, but the formula ends"),
        ("sin(tiem)", "column 5", "did you mean \"time\"?"),
        ("2 × positon.y", "column 5", "did you mean \"position\"?"),
        ("1 +\n  y", "line 2, column 3", "position.y"),
        ("1 + normalise(c)", "column 5", "did you mean \"normalize\"?"),
        ("sin + 1", "column 1", "write sin(x)"),
        ("1 + clamp(a, 1)", "column 5", "clamp(x, low, high) cannot take 2 arguments"),
        ("sin(0,5)", "column 1", "decimal comma"),
        ("a * 0,5", "column 6", "decimal point"),
        ("a * (0,5)", "column 5", "decimal comma"),
        ("2a", "column 2", "write * to multiply"),
        ("a(1 + b)", "column 2", "write * to multiply"),
        ("2 * (a + b", "column 5", "never closed"),
        ("a + b)", "column 6", "found `)`"),
        ("a + * b", "column 5", "expected a value"),
        ("a = b", "column 3", "write =="),
        ("a ? b", "column 6", "expected `:`"),
        ("0 < a < 1", "column 7", "do not chain"),
        ("c.w", "column 3", "only a color"),
        ("c.length", "column 3", "names no components"),
        ("1.2.3", "column 1", "not a number"),
        ("1e999", "column 1", "not a number"),
        ("#ff88", "column 1", "not a color"),
    ] {
        let message = fault(formula);
        assert!(
            message.starts_with(&format!("{place}: ")) && message.contains(cause),
            "{formula}: {message}"
        );
    }
}

#[test]
fn a_users_attribute_is_known_wherever_it_is_set() {
    let set = Node::new("set", "set_attribute").with_value("name", "home").with_wire("value", "f");
    let compilation = compile("home.zyx + 1", std::slice::from_ref(&set));
    assert!(!compilation.has_errors(), "{:?}", compilation.diagnostics);
    assert!(compile("hom", &[set]).diagnostics[0].to_string().ends_with("did you mean \"home\"?"));
}

#[test]
fn nesting_is_limited_and_length_takes_no_stack() {
    for (open, close) in [("(", ")"), ("abs(", ")"), ("+", ""), ("1^", ""), ("0?0:", "")] {
        let nested = |depth| format!("{}1{}", open.repeat(depth), close.repeat(depth));
        assert_gives(&nested(limits::NESTING), &[1.0]);
        assert!(fault(&nested(limits::NESTING + 1)).contains("limit of 32"), "{open}");
        assert!(fault(&nested(100_000)).contains("limit of 32"), "{open}");
    }
    assert_gives(&format!("{}1", "1 + ".repeat(20_000)), &[20_001.0]);
    assert_gives(&format!("c{}.x", ".zyx".repeat(20_001)), &[C.z]);
    assert!(!compile(&format!("{}1", "time * time + ".repeat(20_000)), &[]).has_errors());
}

#[test]
fn any_jumble_of_tokens_compiles_or_names_a_column() {
    let pieces: Vec<&str> = "a c d time life event . x rgb ( ( ) ) , ? : + - * ^ < == ! && 1 .5 1e # é 0, min vec random noise".split(' ').collect();
    let mut state = 1_u64;
    let mut draw = |below: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % below
    };
    let (mut compiler, mut valid) = (Compiler::default(), 0);
    for _ in 0..20_000 {
        let formula: String = (0..=draw(7)).map(|_| pieces[draw(pieces.len())]).collect();
        let nodes = vec![Node::new("f", "expression").with_value("formula", &formula[..])];
        match &compiler.compile(&Graph { nodes, ..Graph::default() }, "f.ron".as_ref()).diagnostics
            [..]
        {
            [] => valid += 1,
            faults => assert!(faults[0].problem.to_string().starts_with("column "), "{formula}"),
        }
    }
    assert!(valid > 500, "{valid}");
}
