// The functions of a plan that a shading language lacks, or leaves undefined somewhere. What has no
// result is 0, as in `Function::apply`.

fn ew_divide(a: f32, b: f32) -> f32 { return select(a / b, 0.0, b == 0.0); }
fn ew_less(a: f32, b: f32) -> f32 { return select(0.0, 1.0, a < b); }
fn ew_equal(a: f32, b: f32) -> f32 { return select(0.0, 1.0, a == b); }
fn ew_select(condition: f32, yes: f32, no: f32) -> f32 { return select(yes, no, condition == 0.0); }
fn ew_square_root(a: f32) -> f32 { return sqrt(max(a, 0.0)); }
fn ew_logarithm(a: f32) -> f32 { return select(0.0, log(max(a, 1e-37)), a > 0.0); }

fn ew_arc_tangent(y: f32, x: f32) -> f32 {
    if x == 0.0 { return sign(y) * 1.5707964; }
    return select(atan2(y, x), select(0.0, 3.1415927, x < 0.0), y == 0.0);
}

fn ew_power(base: f32, exponent: f32) -> f32 {
    if exponent == 0.0 { return 1.0; }
    let doublings = log2(max(abs(base), 1e-37)) * exponent;
    let is_real = base > 0.0 || (base < 0.0 && floor(exponent) == exponent);
    let is_negative = base < 0.0 && 2.0 * floor(0.5 * exponent) != exponent;
    let size = select(0.0, exp2(min(doublings, 99.657845)), is_real && doublings < 1024.0);
    return select(size, -size, is_negative);
}

// Between two numbers, and 0 for what is none.
fn ew_bounded(numbers: vec4f, low: f32, high: f32) -> vec4f {
    let zero = vec4f(0.0);
    let sized = vec4f(select(0.0, numbers.x, abs(numbers.x) > 0.0), select(0.0, numbers.y, abs(numbers.y) > 0.0),
        select(0.0, numbers.z, abs(numbers.z) > 0.0), select(0.0, numbers.w, abs(numbers.w) > 0.0));
    return clamp(sized, zero + low, zero + high);
}
