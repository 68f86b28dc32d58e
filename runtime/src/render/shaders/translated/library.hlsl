// Translated from ../library by naga. Edit that, and run:
// EMBERWIRE_UPDATE_SHADERS=1 cargo test --workspace --test simulation translation

struct EwVaryings {
    float4 projected;
    float4 color;
    float4 first;
    float4 second;
    float4 uv;
    float4 edge;
    float4 place;
    float4 outward;
    float4 own_place;
    float4 own_outward;
};
struct EwPixel {
    EwVaryings varyings;
    float3 coordinate;
    float side;
};
struct EwSurface {
    float2 uv;
    int _pad1_0;
    int _pad1_1;
    float4 color;
    float3 position;
    int _pad3_0;
    float3 normal;
    float facing;
    float2 screen;
    float gap;
    int _end_pad_0;
};
struct EwPlane {
    float3 right;
    int _pad1_0;
    float3 up;
    int _pad2_0;
    float3 outward;
    int _end_pad_0;
};
float ew_divide(float a, float b)
{
    return ((b == 0.0) ? 0.0 : (a / b));
}
float ew_less(float a_1, float b_1)
{
    return ((a_1 < b_1) ? 1.0 : 0.0);
}
float ew_equal(float a_2, float b_2)
{
    return ((a_2 == b_2) ? 1.0 : 0.0);
}
float ew_select(float condition, float yes, float no)
{
    return ((condition == 0.0) ? no : yes);
}
float ew_square_root(float a_3)
{
    return sqrt(max(a_3, 0.0));
}
float ew_logarithm(float a_4)
{
    return ((a_4 > 0.0) ? log(max(a_4, 1e-37)) : 0.0);
}
float ew_arc_tangent(float y, float x)
{
    if ((x == 0.0)) {
        return (sign(y) * 1.5707964);
    }
    return ((y == 0.0) ? ((x < 0.0) ? 3.1415927 : 0.0) : atan2(y, x));
}
float ew_power(float base, float exponent)
{
    bool local = (bool)0;
    bool local_1 = (bool)0;
    bool local_2 = (bool)0;
    bool local_3 = (bool)0;
    if ((exponent == 0.0)) {
        return 1.0;
    }
    float doublings = (log2(max(abs(base), 1e-37)) * exponent);
    if (!((base > 0.0))) {
        if ((base < 0.0)) {
            local_1 = (floor(exponent) == exponent);
        } else {
            local_1 = false;
        }
        bool _e22 = local_1;
        local = _e22;
    } else {
        local = true;
    }
    bool is_real = local;
    if ((base < 0.0)) {
        local_2 = ((2.0 * floor((0.5 * exponent))) != exponent);
    } else {
        local_2 = false;
    }
    bool is_negative = local_2;
    if (is_real) {
        local_3 = (doublings < 1024.0);
    } else {
        local_3 = false;
    }
    bool _e45 = local_3;
    float size_1 = (_e45 ? exp2(min(doublings, 99.657845)) : 0.0);
    return (is_negative ? -(size_1) : size_1);
}
float4 ew_bounded(float4 numbers, float low, float high)
{
    float4 zero = (0.0).xxxx;
    float4 sized = float4(((abs(numbers.x) > 0.0) ? numbers.x : 0.0), ((abs(numbers.y) > 0.0) ? numbers.y : 0.0), ((abs(numbers.z) > 0.0) ? numbers.z : 0.0), ((abs(numbers.w) > 0.0) ? numbers.w : 0.0));
    return clamp(sized, (zero + (low).xxxx), (zero + (high).xxxx));
}
float ew_band(float offset, float half_width)
{
    return (smoothstep(-1.0, 1.0, (offset + half_width)) - smoothstep(-1.0, 1.0, (offset - half_width)));
}
float4 ew_frame(int index)
{
    return (0.0).xxxx;
}
float2 ew_pixels()
{
    const float4 _e1 = ew_frame(int(8));
    return _e1.xy;
}
bool ew_is_opengl()
{
    return false;
}
float2 ew_quad_corner(uint index_1)
{
    return ((float2(float((index_1 & 1u)), float((index_1 >> 1u))) * 2.0) - (1.0).xx);
}
float2 ew_corner()
{
    const float4 _e1 = ew_frame(int(8));
    return _e1.zw;
}
bool ew_has_depth()
{
    return false;
}
float ew_distance_at(float depth)
{
    const bool _e5 = ew_is_opengl();
    float z = (_e5 ? ((2.0 * depth) - 1.0) : depth);
    const float4 _e8 = ew_frame(int(6));
    const float4 _e12 = ew_frame(int(6));
    float divisor = ((z * _e8.w) - _e12.z);
    const float4 _e16 = ew_frame(int(7));
    const float4 _e20 = ew_frame(int(7));
    return ((abs(divisor) > 1e-12) ? (((z * _e16.w) - _e20.z) / divisor) : 1000000000.0);
}
float4 ew_scene_depth(int2 texel)
{
    return (1.0).xxxx;
}
int2 naga_f2i32(float2 value) {
    return int2(clamp(value, -2147483600.0, 2147483500.0));
}
float ew_gap(EwPixel pixel, float2 texel_1)
{
    const bool _e2 = ew_has_depth();
    if (!(_e2)) {
        return 1000000.0;
    }
    const float4 _e6 = ew_scene_depth(naga_f2i32(texel_1));
    const float _e8 = ew_distance_at(_e6.x);
    const float _e11 = ew_distance_at(pixel.coordinate.z);
    return min((_e8 - _e11), 1000000.0);
}
float4 ew_scene_color(int2 texel_2)
{
    return (0.0).xxxx;
}
float4 ew_distorted(EwPixel pixel_1, float2 shift)
{
    float4 sum = (0.0).xxxx;
    uint tap = 0u;
    const float2 _e2 = ew_pixels();
    const bool _e5 = ew_is_opengl();
    float2 pixels = ((shift * _e2.y) * float2(1.0, (_e5 ? -1.0 : 1.0)));
    float share_2 = min(length(pixels), 1.0);
    float2 source = ((pixel_1.coordinate.xy - (pixels / (max(share_2, 1e-6)).xx)) - (0.5).xx);
    bool loop_init = true;
    while(true) {
        if (!loop_init) {
            uint _e72 = tap;
            tap = (_e72 + 1u);
        }
        loop_init = false;
        uint _e30 = tap;
        if ((_e30 < 4u)) {
        } else {
            break;
        }
        {
            uint _e34 = tap;
            const float2 _e35 = ew_quad_corner(_e34);
            float2 near_1 = ((floor(source) + (0.5 * _e35)) + (0.5).xx);
            float2 weights = ((1.0).xx - abs((source - near_1)));
            const float2 _e47 = ew_corner();
            const float2 _e48 = ew_corner();
            const float2 _e49 = ew_pixels();
            float2 texel_12 = clamp(near_1, _e47, ((_e48 + _e49) - (1.0).xx));
            const float _e55 = ew_gap(pixel_1, texel_12);
            bool is_behind = (_e55 >= 0.0);
            float4 _e58 = sum;
            const float4 _e60 = ew_scene_color(naga_f2i32(texel_12));
            sum = (_e58 + (float4(_e60.xyz, 1.0) * (is_behind ? (weights.x * weights.y) : 0.0)));
        }
    }
    float4 _e74 = sum;
    return (_e74 * share_2);
}
bool ew_is_multiply()
{
    return false;
}
float3 ew_encode(float3 light)
{
    float3 curve = ((1.055 * pow(max(light, (1e-9).xxx), (0.41666666).xxx)) - (0.055).xxx);
    return lerp((12.92 * light), curve, step((0.0031308).xxx, light));
}
bool ew_is_encoded()
{
    return false;
}
float ew_peak(float3 color)
{
    return max(color.x, max(color.y, color.z));
}
bool ew_is_mapped()
{
    return false;
}
bool ew_is_additive()
{
    return false;
}
bool ew_is_premultiplied()
{
    return false;
}
float3 ew_shoulder(float3 light_1)
{
    return ((min(light_1, (0.5).xxx) + (0.5).xxx) - ((0.25).xxx / max(light_1, (0.5).xxx)));
}
float3 ew_tone_map(float3 light_2)
{
    const float _e1 = ew_peak(light_2);
    float peak = max(_e1, 1e-6);
    const float3 _e5 = ew_shoulder((peak).xxx);
    float3 same_hue = (light_2 * (_e5.x / peak));
    const float3 _e9 = ew_shoulder(light_2);
    float3 mapped_1 = lerp(same_hue, _e9, (peak / (peak + 2.5)));
    float excess = ((peak * peak) / ((peak * peak) + 1600.0));
    return lerp(mapped_1, (1.0).xxx, ((0.8 * excess) * step(1.0, peak)));
}
float4 ew_blended(float4 light_3)
{
    bool local_4 = (bool)0;
    const bool _e1 = ew_is_multiply();
    if (_e1) {
        float3 factor = ((light_3.xyz + (1.0).xxx) - (light_3.w).xxx);
        const float3 _e9 = ew_encode(factor);
        const bool _e10 = ew_is_encoded();
        const float _e12 = ew_peak(factor);
        return float4((_e10 ? _e9 : factor), saturate((1.0 - _e12)));
    }
    const bool _e17 = ew_is_mapped();
    if (!(_e17)) {
        return light_3;
    }
    const float _e20 = ew_peak(light_3.xyz);
    const bool _e21 = ew_is_additive();
    if (!(_e21)) {
        const bool _e25 = ew_is_premultiplied();
        local_4 = _e25;
    } else {
        local_4 = true;
    }
    bool _e27 = local_4;
    float added = (_e27 ? _e20 : 0.0);
    float share_3 = clamp(max(light_3.w, added), 1e-6, 1.0);
    const float3 _e38 = ew_tone_map((light_3.xyz / (share_3).xxx));
    const float3 _e39 = ew_encode(_e38);
    const bool _e40 = ew_is_encoded();
    return float4(((_e40 ? _e39 : _e38) * share_3), light_3.w);
}
bool ew_is_overdraw()
{
    return false;
}
float4 ew_drawable(float4 color_1)
{
    const bool _e3 = ew_is_additive();
    return clamp(color_1, (0.0).xxxx, float4(60000.0, 60000.0, 60000.0, (_e3 ? 60000.0 : 1.0)));
}
bool ew_is_soft()
{
    return false;
}
float4 ew_faded(float4 color_2, float share)
{
    const bool _e7 = ew_is_premultiplied();
    return (_e7 ? (color_2 * share) : float4(color_2.xyz, (color_2.w * share)));
}
float4 ew_batch(int index_2)
{
    return (0.0).xxxx;
}
float ew_own_gap(EwPixel pixel_2)
{
    const float _e3 = ew_gap(pixel_2, pixel_2.coordinate.xy);
    return abs(_e3);
}
bool ew_culls_back()
{
    return false;
}
bool ew_culls_front()
{
    return false;
}
bool ew_is_distortion_pass()
{
    return false;
}
bool ew_is_opaque()
{
    return false;
}
bool ew_is_shadow_pass()
{
    return false;
}
float4 ew_finish(EwPixel pixel_3, float4 color_3, float4 texel_3)
{
    float4 own = (float4)0;
    float4 light_4 = (float4)0;
    bool local_5 = (bool)0;
    bool local_6 = (bool)0;
    bool local_7 = (bool)0;
    const bool _e3 = ew_is_overdraw();
    if (_e3) {
        return float4(1.0, 0.0, 0.0, 0.0);
    }
    const float4 _e9 = ew_drawable(color_3);
    own = _e9;
    const bool _e11 = ew_is_soft();
    if (_e11) {
        float4 _e12 = own;
        const float4 _e14 = ew_batch(int(0));
        const float _e18 = ew_own_gap(pixel_3);
        const float4 _e21 = ew_faded(_e12, smoothstep(0.0, max(_e14.x, 1e-9), _e18));
        own = _e21;
    }
    float4 _e22 = own;
    float _e25 = own.w;
    float _e28 = own.w;
    float4 _e30 = own;
    const bool _e31 = ew_is_premultiplied();
    light_4 = min(((_e31 ? _e30 : float4((_e22.xyz * _e25), _e28)) * texel_3), (60000.0).xxxx);
    const bool _e38 = ew_culls_back();
    if (_e38) {
        local_5 = (pixel_3.side < 0.0);
    } else {
        local_5 = false;
    }
    bool _e45 = local_5;
    if (!(_e45)) {
        const bool _e49 = ew_culls_front();
        if (_e49) {
            local_7 = (pixel_3.side >= 0.0);
        } else {
            local_7 = false;
        }
        bool _e56 = local_7;
        local_6 = _e56;
    } else {
        local_6 = true;
    }
    bool _e58 = local_6;
    if (_e58) {
        discard;
    }
    const bool _e59 = ew_is_distortion_pass();
    if (_e59) {
        float4 _e60 = light_4;
        const float4 _e62 = ew_distorted(pixel_3, _e60.xy);
        return _e62;
    }
    const bool _e63 = ew_is_opaque();
    if (_e63) {
        float _e65 = light_4.w;
        if ((_e65 < 0.5)) {
            discard;
        }
        float4 _e68 = light_4;
        float _e70 = light_4.w;
        light_4 = (_e68 / (_e70).xxxx);
    }
    const bool _e73 = ew_is_shadow_pass();
    if (_e73) {
        float _e75 = light_4.w;
        float _e84 = light_4.w;
        return float4(((1.0 - _e75)).xxx, ((_e84 > 0.004) ? (1.0 - pixel_3.coordinate.z) : 0.0));
    }
    float4 _e90 = light_4;
    const float4 _e91 = ew_blended(_e90);
    return _e91;
}
float3 ew_eye()
{
    const float4 _e1 = ew_frame(int(0));
    return _e1.xyz;
}
float ew_near()
{
    const float4 _e1 = ew_frame(int(0));
    return _e1.w;
}
float3 ew_turn_to_view(float3 direction)
{
    const float4 _e2 = ew_frame(int(1));
    const float4 _e6 = ew_frame(int(2));
    const float4 _e10 = ew_frame(int(3));
    return float3(dot(_e2.xyz, direction), dot(_e6.xyz, direction), dot(_e10.xyz, direction));
}
float3 ew_turn_to_world(float3 direction_1)
{
    const float4 _e2 = ew_frame(int(1));
    const float4 _e7 = ew_frame(int(2));
    const float4 _e13 = ew_frame(int(3));
    return (((_e2.xyz * direction_1.x) + (_e7.xyz * direction_1.y)) + (_e13.xyz * direction_1.z));
}
float3 ew_to_view(float3 place)
{
    const float3 _e1 = ew_eye();
    const float3 _e3 = ew_turn_to_view((place - _e1));
    return _e3;
}
float4 ew_project(float3 place_1)
{
    const float4 _e2 = ew_frame(int(4));
    const float4 _e6 = ew_frame(int(5));
    const float4 _e11 = ew_frame(int(6));
    const float4 _e16 = ew_frame(int(7));
    return ((((_e2 * place_1.x) + (_e6 * place_1.y)) + (_e11 * place_1.z)) + _e16);
}
bool ew_is_perspective()
{
    const float4 _e1 = ew_frame(int(6));
    return (_e1.w != 0.0);
}
float3 ew_unit(float3 direction_2)
{
    return (direction_2 * rsqrt(max(dot(direction_2, direction_2), 1e-30)));
}
float3 ew_toward_eye(float3 place_2)
{
    const float3 _e5 = ew_unit(place_2);
    const bool _e7 = ew_is_perspective();
    return (_e7 ? -(_e5) : float3(0.0, 0.0, 1.0));
}
float ew_pixel_at(float3 place_3)
{
    const float _e3 = ew_near();
    const bool _e5 = ew_is_perspective();
    float w = (_e5 ? max(-(place_3.z), _e3) : 1.0);
    const float4 _e11 = ew_frame(int(5));
    const float2 _e13 = ew_pixels();
    return ((2.0 * w) / (_e11.y * _e13.y));
}
float4 ew_project_lifted(float3 place_4, float lift)
{
    const float4 _e2 = ew_project(place_4);
    const float _e7 = ew_near();
    const float4 _e13 = ew_project(float3(place_4.xy, max(place_4.z, min((place_4.z + lift), (-1.01 * _e7)))));
    return float4(_e2.xy, ((_e13.z / _e13.w) * _e2.w), _e2.w);
}
float4 ew_nowhere()
{
    return float4(2.0, 2.0, 2.0, 1.0);
}
float3 ew_rotate(float4 quaternion, float3 direction_3)
{
    return (direction_3 + (2.0 * cross(quaternion.xyz, (cross(quaternion.xyz, direction_3) + (quaternion.w * direction_3)))));
}
float2 ew_along_v(float2 uv)
{
    const float4 _e3 = ew_batch(int(3));
    return ((_e3.y != 0.0) ? uv.yx : uv);
}
float4 ew_effect_origin()
{
    return float4(0.0, 0.0, 0.0, 1.0);
}
float4 ew_effect_turn()
{
    return float4(0.0, 0.0, 0.0, 1.0);
}
bool ew_has_offset()
{
    return false;
}
float4 ew_straight(float4 texel_4)
{
    return float4((texel_4.xyz / (max(texel_4.w, 1e-6)).xxx), texel_4.w);
}
float4 ew_plain_color(float4 color_4, float4 texel_5)
{
    const float4 _e2 = ew_drawable(color_4);
    const float4 _e3 = ew_straight(texel_5);
    const bool _e4 = ew_is_premultiplied();
    return (_e2 * (_e4 ? texel_5 : _e3));
}
bool ew_is_textured()
{
    return false;
}
bool ew_is_flipbook()
{
    return false;
}
float2 ew_frame_size()
{
    const float4 _e1 = ew_batch(int(2));
    return _e1.xy;
}
bool ew_has_motion()
{
    return false;
}
float4 ew_image_level(float2 uv_1, float level)
{
    return (1.0).xxxx;
}
float4 ew_image(float2 uv_2)
{
    return (1.0).xxxx;
}
bool ew_is_cut_out()
{
    return false;
}
float4 ew_coverage(float2 uv_3, float level_1)
{
    return (1.0).xxxx;
}
float4 ew_texel_in(float2 cell, float2 uv_4, float2 levels)
{
    float2 at = (float2)0;
    float4 texel_6 = (float4)0;
    bool local_8 = (bool)0;
    const bool _e3 = ew_is_textured();
    if (!(_e3)) {
        return (1.0).xxxx;
    }
    at = uv_4;
    const bool _e8 = ew_is_flipbook();
    if (_e8) {
        const float4 _e10 = ew_batch(int(2));
        float2 cell_size = _e10.zw;
        const float4 _e13 = ew_batch(int(1));
        float2 cells = _e13.zw;
        float2 reach = min(((0.51 * exp2(ceil(levels.x)))).xx, (0.5 * cell_size));
        const float2 _e24 = ew_frame_size();
        float2 within = (clamp((uv_4 * _e24), reach, (cell_size - reach)) / cell_size);
        const float4 _e34 = ew_batch(int(1));
        at = ((floor((((cell + (0.5).xx) * cells) / _e34.xy)) + within) / cells);
    }
    const bool _e41 = ew_is_flipbook();
    if (!(_e41)) {
        const bool _e45 = ew_has_motion();
        local_8 = _e45;
    } else {
        local_8 = true;
    }
    bool _e47 = local_8;
    if (_e47) {
        float2 _e48 = at;
        const float4 _e50 = ew_image_level(_e48, levels.x);
        texel_6 = _e50;
    } else {
        float2 _e51 = at;
        const float4 _e52 = ew_image(_e51);
        texel_6 = _e52;
    }
    const bool _e53 = ew_is_cut_out();
    if (_e53) {
        float4 _e54 = texel_6;
        float _e57 = texel_6.w;
        float2 _e64 = at;
        const float4 _e66 = ew_coverage(_e64, levels.y);
        texel_6 = (float4((_e54.xyz / (max(_e57, 0.001)).xxx), 1.0) * _e66.x);
    }
    float4 _e69 = texel_6;
    return _e69;
}
float ew_facing(float3 place_5, float3 outward)
{
    const float3 _e2 = ew_turn_to_view(outward);
    const float3 _e3 = ew_turn_to_view(place_5);
    const float3 _e4 = ew_toward_eye(_e3);
    return min(abs(dot(_e2, _e4)), 1.0);
}
float3 ew_material_offset(EwSurface surface)
{
    return (0.0).xxx;
}
EwSurface ConstructEwSurface(float2 arg0, float4 arg1, float3 arg2, float3 arg3, float arg4, float2 arg5, float arg6) {
    EwSurface ret = (EwSurface)0;
    ret.uv = arg0;
    ret.color = arg1;
    ret.position = arg2;
    ret.normal = arg3;
    ret.facing = arg4;
    ret.screen = arg5;
    ret.gap = arg6;
    return ret;
}
EwVaryings ew_vertex(float3 in_view, float3 outward_1, float4 color_5, float2 uv_5, float2 cell_1)
{
    float3 offset_1 = (0.0).xxx;
    EwVaryings result = (EwVaryings)0;
    const float4 _e5 = ew_effect_origin();
    const float4 _e6 = ew_effect_turn();
    float4 back = (_e6 * float4(-1.0, -1.0, -1.0, 1.0));
    const float3 _e13 = ew_turn_to_world(in_view);
    const float3 _e14 = ew_eye();
    const float3 _e18 = ew_rotate(back, (_e13 + (_e14 - _e5.xyz)));
    float3 own_place = (_e18 / (_e5.w).xxx);
    const float3 _e22 = ew_rotate(back, outward_1);
    const bool _e26 = ew_has_offset();
    if (_e26) {
        const float4 _e27 = ew_project(in_view);
        float2 screen_1 = ((0.5).xx + ((float2(0.5, -0.5) * _e27.xy) / (_e27.w).xx));
        const float4 _e41 = ew_texel_in(cell_1, uv_5, (0.0).xx);
        const float4 _e42 = ew_plain_color(color_5, _e41);
        const float _e43 = ew_facing(_e13, outward_1);
        EwSurface surface_4 = ConstructEwSurface(uv_5, _e42, own_place, _e22, _e43, screen_1, 1000000.0);
        const float3 _e46 = ew_material_offset(surface_4);
        const float4 _e51 = ew_bounded(float4(_e46, 0.0), -1000000000.0, 1000000000.0);
        offset_1 = _e51.xyz;
    }
    const float4 _e53 = ew_effect_turn();
    float3 _e54 = offset_1;
    const float3 _e55 = ew_rotate(_e53, _e54);
    float3 moved = (_e55 * _e5.w);
    const float3 _e60 = ew_turn_to_view(moved);
    result.projected = float4((in_view + _e60), 1.0);
    result.color = color_5;
    result.uv = float4(uv_5, 1.0, 0.0);
    result.place = float4((_e13 + moved), 0.0);
    result.outward = float4(outward_1, 0.0);
    float3 _e77 = offset_1;
    result.own_place = float4((own_place + _e77), 0.0);
    result.own_outward = float4(_e22, 0.0);
    EwVaryings _e84 = result;
    const EwVaryings ewvaryings = _e84;
    return ewvaryings;
}
EwVaryings ew_oriented_triangle_vertex(float3 place_6, float3 unused, float2 uv_6, float4 color_6, float4 from_middle, float width, float3 normal, uint index_3)
{
    float4 weighted = (float4)0;
    float3 side = (float3)0;
    float4 edge = float4(0.0, 1.0, 1.0, 0.0);
    bool local_9 = (bool)0;
    bool local_10 = (bool)0;
    EwVaryings result_1 = (EwVaryings)0;
    const float2 _e8 = ew_along_v(uv_6);
    float span = ((width > 0.0) ? width : 1.0);
    weighted = float4(((_e8.x - 0.5) * span), _e8.y, span, 0.0);
    const float3 _e22 = ew_turn_to_view(from_middle.xyz);
    side = _e22;
    const float3 _e24 = ew_to_view(place_6);
    float3 _e25 = side;
    float3 middle = (_e24 - _e25);
    const float _e27 = ew_pixel_at(middle);
    bool faces_eye = any((from_middle.xyz != (0.0).xxx));
    float half_width_1 = (faces_eye ? ((0.5 * width) / _e27) : 0.0);
    const bool _e44 = ew_is_opaque();
    if (!(_e44)) {
        local_9 = (half_width_1 > 0.0);
    } else {
        local_9 = false;
    }
    bool _e51 = local_9;
    if (_e51) {
        float wide = max(half_width_1, 0.5);
        float across = (((2.0 * _e8.x) - 1.0) * (wide + 1.0));
        float3 _e62 = side;
        side = (_e62 * ((wide + 1.0) / half_width_1));
        weighted = float4((across * _e27), _e8.y, ((2.0 * wide) * _e27), 0.0);
        edge = float4(across, wide, (half_width_1 / wide), 0.0);
    }
    if (faces_eye) {
        const float3 _e79 = ew_turn_to_view(normal);
        const float3 _e80 = ew_toward_eye(middle);
        local_10 = (dot(_e79, _e80) < 0.0);
    } else {
        local_10 = false;
    }
    bool is_turned_away = local_10;
    float3 _e86 = side;
    const EwVaryings _e92 = ew_vertex((middle + _e86), (is_turned_away ? -(normal) : normal), color_6, uv_6, (0.0).xx);
    result_1 = _e92;
    float4 _e96 = result_1.projected;
    const float4 _e99 = ew_project_lifted(_e96.xyz, (half_width_1 * _e27));
    result_1.projected = _e99;
    result_1.first = ((faces_eye ? 0.0 : 1.0)).xxxx;
    float4 _e106 = weighted;
    result_1.uv = _e106;
    float4 _e108 = edge;
    result_1.edge = _e108;
    EwVaryings _e109 = result_1;
    const EwVaryings ewvaryings_1 = _e109;
    return ewvaryings_1;
}
EwVaryings ew_triangle_vertex(float3 place_7, float3 normal_1, float2 uv_7, float4 color_7, float4 from_middle_1, float width_1, uint index_4)
{
    const EwVaryings _e7 = ew_oriented_triangle_vertex(place_7, normal_1, uv_7, color_7, from_middle_1, width_1, normal_1, index_4);
    const EwVaryings ewvaryings_2 = _e7;
    return ewvaryings_2;
}
EwVaryings ew_trail_vertex(float4 place_8, float4 color_8, float4 side_1, float4 next_place, float4 next_color, float4 next_side, uint index_5)
{
    EwVaryings result_2 = (EwVaryings)0;
    const float2 _e7 = ew_quad_corner(index_5);
    float4 middle_1 = ((_e7.x > 0.0) ? next_place : place_8);
    float4 across_1 = ((_e7.x > 0.0) ? next_side : side_1);
    float3 reach_1 = (across_1.xyz * _e7.y);
    const float2 _e26 = ew_along_v(float2((0.5 + (0.5 * _e7.y)), across_1.w));
    float4 tint_1 = ((_e7.x > 0.0) ? next_color : color_8);
    const float4 _e36 = ew_batch(int(3));
    const EwVaryings _e43 = ew_triangle_vertex((middle_1.xyz + reach_1), (0.0).xxx, _e26, tint_1, float4((reach_1 * _e36.w), 0.0), abs(middle_1.w), index_5);
    result_2 = _e43;
    if ((place_8.w < 0.0)) {
        const float4 _e49 = ew_nowhere();
        result_2.projected = _e49;
    }
    EwVaryings _e50 = result_2;
    const EwVaryings ewvaryings_3 = _e50;
    return ewvaryings_3;
}
EwVaryings ew_ring_vertex(float4 center_, float4 middle_color, float4 turn, float4 scale, float4 profile, float4 arc, float4 inner_color, float4 outer_color, float4 order, uint index_6)
{
    bool local_11 = (bool)0;
    EwVaryings result_3 = (EwVaryings)0;
    bool local_12 = (bool)0;
    const float4 _e11 = ew_batch(int(3));
    float count = _e11.z;
    float triple = floor(((float(index_6) + 0.5) / 3.0));
    float rim = (float(index_6) - (3.0 * triple));
    float nth = floor((0.5 * triple));
    float far_1 = ceil((0.5 * nth));
    float unwrapped = (order.y + ((order.z != 0.0) ? (((2.0 * far_1) > nth) ? (count - far_1) : far_1) : nth));
    float column = ((((unwrapped >= count) ? (unwrapped - count) : unwrapped) + triple) - (2.0 * nth));
    float u = (column / count);
    if ((column == count)) {
        local_11 = (abs(arc.y) == 360.0);
    } else {
        local_11 = false;
    }
    bool _e59 = local_11;
    float angle = radians((arc.x + (_e59 ? 0.0 : (arc.y * u))));
    const float3 _e68 = ew_rotate(turn, float3(scale.x, 0.0, 0.0));
    const float3 _e74 = ew_rotate(turn, float3(0.0, 0.0, -(scale.z)));
    const float3 _e79 = ew_rotate(turn, float3(0.0, scale.y, 0.0));
    float3 outward_3 = ((_e68 * cos(angle)) + (_e74 * sin(angle)));
    float share_4 = ((rim < 0.5) ? 1.0 : ((rim > 1.5) ? 0.0 : order.x));
    float2 slope = (profile.zw - profile.xy);
    float2 spot = (profile.xy + (slope * share_4));
    float3 onward = (((_e74 * cos(angle)) - (_e68 * sin(angle))) * sign(arc.y));
    const float3 _e114 = ew_unit(cross(((outward_3 * slope.x) + (_e79 * slope.y)), onward));
    float2 from_ends = (abs(arc.y) * float2(u, (1.0 - u)));
    float2 fades = ((arc.zw > (0.0).xx) ? min((from_ends / max(arc.zw, (1e-12).xx)), (1.0).xx) : (1.0).xx);
    const float4 _e145 = ew_faded(((rim < 0.5) ? outer_color : ((rim > 1.5) ? inner_color : middle_color)), (fades.x * fades.y));
    float width_2 = max((spot.x * max(length(_e68), length(_e74))), 1e-9);
    float3 place_16 = ((center_.xyz + (_e79 * spot.y)) + (outward_3 * spot.x));
    const EwVaryings _e165 = ew_triangle_vertex(place_16, _e114, float2(u, (1.0 - share_4)), _e145, (0.0).xxxx, width_2, index_6);
    result_3 = _e165;
    if (!((arc.y == 0.0))) {
        local_12 = all((scale.xyz == (0.0).xxx));
    } else {
        local_12 = true;
    }
    bool _e179 = local_12;
    if (_e179) {
        const float4 _e181 = ew_nowhere();
        result_3.projected = _e181;
    }
    EwVaryings _e182 = result_3;
    const EwVaryings ewvaryings_4 = _e182;
    return ewvaryings_4;
}
bool ew_is_lit()
{
    return false;
}
bool ew_blends_frames()
{
    return false;
}
bool ew_is_overlay()
{
    return false;
}
bool ew_has_material()
{
    return false;
}
bool ew_has_normal_map()
{
    return false;
}
bool ew_is_material_lit()
{
    return false;
}
bool ew_has_shadows()
{
    return false;
}
float4 ew_shadow_depth(int2 texel_7)
{
    return (1.0).xxxx;
}
float4 ew_shadow_cover(int2 texel_8)
{
    return (1.0).xxxx;
}
float4 ew_material_color(EwSurface surface_1)
{
    return surface_1.color;
}
float3 ew_material_normal(EwSurface surface_2)
{
    return float3(0.5, 0.5, 1.0);
}
float2 ew_material_distortion(EwSurface surface_3)
{
    return (0.0).xx;
}
float3 ew_ambient_on(float3 normal_2)
{
    const float4 _e2 = ew_frame(int(9));
    return (_e2.xyz * ((0.42 + (0.2 * normal_2.y)) + (0.5 * max(dot(normal_2, float3(-0.35, 0.76, 0.55)), 0.0))));
}
float ew_falloff(float kind, float nearness)
{
    if ((kind == 2.0)) {
        return (nearness * nearness);
    }
    if ((kind == 0.0)) {
        return 1.0;
    }
    if ((kind == 1.0)) {
        return nearness;
    }
    if ((kind == 3.0)) {
        return ((nearness * nearness) * nearness);
    }
    if ((kind == 4.0)) {
        return sqrt(nearness);
    }
    return (1.0 / log((2.7182817 + (1.0 / nearness))));
}
int naga_f2i32(float value) {
    return int(clamp(value, -2147483600.0, 2147483500.0));
}
float3 ew_points_on(float3 place_9, float3 normal_3)
{
    float3 sum_1 = (0.0).xxx;
    int index_7 = int(0);
    bool loop_init_1 = true;
    while(true) {
        if (!loop_init_1) {
            int _e71 = index_7;
            index_7 = asint(asuint(_e71) + asuint(int(1)));
        }
        loop_init_1 = false;
        int _e7 = index_7;
        const float4 _e9 = ew_frame(int(9));
        if ((_e7 < naga_f2i32(_e9.w))) {
        } else {
            break;
        }
        {
            int _e13 = index_7;
            const float4 _e18 = ew_frame(asint(asuint(int(22)) + asuint(asint(asuint(int(3)) * asuint(_e13)))));
            int _e19 = index_7;
            const float4 _e24 = ew_frame(asint(asuint(int(23)) + asuint(asint(asuint(int(3)) * asuint(_e19)))));
            const float3 _e26 = ew_eye();
            float3 to_light = ((_e18.xyz - _e26) - place_9);
            float squared = dot(to_light, to_light);
            const float _e34 = ew_falloff(_e24.w, rsqrt(max(squared, _e18.w)));
            float3 toward = (to_light * rsqrt((squared + 1e-12)));
            float slant = dot(normal_3, toward);
            float within_1 = (0.5 * max((1.0 - (squared / _e18.w)), 0.0));
            int _e48 = index_7;
            const float4 _e53 = ew_frame(asint(asuint(int(24)) + asuint(asint(asuint(int(3)) * asuint(_e48)))));
            float cone = saturate(dot(_e53, float4(-(toward), 1.0)));
            float3 _e59 = sum_1;
            sum_1 = (_e59 + (_e24.xyz * (((_e34 * cone) * cone) * lerp(max(slant, 0.0), 1.0, within_1))));
        }
    }
    float3 _e73 = sum_1;
    return _e73;
}
int naga_mod(int lhs, int rhs) {
    int divisor = ((lhs == int(-2147483647 - 1) & rhs == -1) | (rhs == 0)) ? 1 : rhs;
    return lhs - (lhs / divisor) * divisor;
}
int naga_div(int lhs, int rhs) {
    return lhs / (((lhs == int(-2147483647 - 1) & rhs == -1) | (rhs == 0)) ? 1 : rhs);
}
float ew_sunlit(float3 place_10, float3 lift_1)
{
    float sum_2 = 0.0;
    int tap_1 = int(0);
    const float4 _e3 = ew_frame(int(10));
    float texel_meters = _e3.y;
    const float4 _e6 = ew_frame(int(10));
    float side_2 = _e6.z;
    const float3 _e8 = ew_eye();
    float4 lifted = float4(((place_10 + _e8) + (lift_1 * (2.5 * texel_meters))), 1.0);
    const float4 _e17 = ew_frame(int(11));
    const float4 _e20 = ew_frame(int(12));
    float2 mapped_2 = float2(dot(_e17, lifted), dot(_e20, lifted));
    const float4 _e24 = ew_frame(int(13));
    float depth_1 = min((dot(_e24, lifted) - (0.5 / side_2)), 0.999);
    float2 middle_2 = clamp(floor(mapped_2), (1.0).xx, ((side_2 - 2.0)).xx);
    bool loop_init_2 = true;
    while(true) {
        if (!loop_init_2) {
            int _e104 = tap_1;
            tap_1 = asint(asuint(_e104) + asuint(int(1)));
        }
        loop_init_2 = false;
        int _e42 = tap_1;
        if ((_e42 < int(9))) {
        } else {
            break;
        }
        {
            int _e45 = tap_1;
            int _e49 = tap_1;
            float2 texel_13 = ((middle_2 + float2(float(naga_mod(_e45, int(3))), float(naga_div(_e49, int(3))))) - (1.0).xx);
            float2 away = abs(((mapped_2 - texel_13) - (0.5).xx));
            float2 outer = max(((1.5).xx - away), (0.0).xx);
            float2 inner = max(((0.5).xx - away), (0.0).xx);
            float2 weights_1 = (((0.5 * outer) * outer) - ((1.5 * inner) * inner));
            const float4 _e83 = ew_shadow_cover(naga_f2i32(texel_13));
            float passed = ((depth_1 < (1.002 - _e83.w)) ? 1.0 : _e83.x);
            float _e91 = sum_2;
            const float4 _e96 = ew_shadow_depth(naga_f2i32(texel_13));
            sum_2 = (_e91 + ((weights_1.x * weights_1.y) * ((depth_1 <= _e96.x) ? passed : 0.0)));
        }
    }
    float2 inside = (min(mapped_2, ((side_2).xx - mapped_2)) / (side_2).xx);
    float _e111 = sum_2;
    return lerp(1.0, _e111, smoothstep(0.002, 0.06, min(inside.x, inside.y)));
}
float3 ew_suns_on(float3 place_11, float3 normal_4, float3 lift_2)
{
    float share_1 = 1.0;
    float3 sum_3 = (0.0).xxx;
    int index_8 = int(0);
    const bool _e5 = ew_has_shadows();
    if (_e5) {
        const float _e6 = ew_sunlit(place_11, lift_2);
        share_1 = _e6;
    }
    bool loop_init_3 = true;
    while(true) {
        if (!loop_init_3) {
            int _e43 = index_8;
            index_8 = asint(asuint(_e43) + asuint(int(1)));
        }
        loop_init_3 = false;
        int _e12 = index_8;
        const float4 _e14 = ew_frame(int(10));
        if ((_e12 < naga_f2i32(_e14.x))) {
        } else {
            break;
        }
        {
            float3 _e18 = sum_3;
            int _e19 = index_8;
            const float4 _e24 = ew_frame(asint(asuint(int(15)) + asuint(asint(asuint(int(2)) * asuint(_e19)))));
            float _e26 = share_1;
            int _e27 = index_8;
            const float4 _e32 = ew_frame(asint(asuint(int(14)) + asuint(asint(asuint(int(2)) * asuint(_e27)))));
            sum_3 = (_e18 + (_e24.xyz * (_e26 * max(-(dot(normal_4, _e32.xyz)), 0.0))));
            share_1 = 1.0;
        }
    }
    float3 _e45 = sum_3;
    return _e45;
}
float3 ew_visible_end(float3 end, float3 other)
{
    const float _e2 = ew_near();
    float limit = (-1.01 * _e2);
    return ((end.z > limit) ? lerp(end, other, ((limit - end.z) / (other.z - end.z))) : end);
}
EwVaryings ew_line_vertex(float4 head, float4 head_color, float4 tail, float4 tail_color, uint index_9)
{
    bool local_13 = (bool)0;
    bool local_14 = (bool)0;
    float2 radii = (float2)0;
    float4 near = (float4)0;
    float4 far = (float4)0;
    EwVaryings result_4 = (EwVaryings)0;
    const float4 _e6 = ew_frame(int(3));
    float3 outward_4 = _e6.xyz;
    const float3 _e9 = ew_to_view(head.xyz);
    const EwVaryings _e15 = ew_vertex(_e9, outward_4, head_color, float2(0.5, 0.0), (0.0).xx);
    const float3 _e17 = ew_to_view(tail.xyz);
    const EwVaryings _e23 = ew_vertex(_e17, outward_4, tail_color, float2(0.5, 1.0), (0.0).xx);
    const float _e29 = ew_near();
    if (!((min(_e15.projected.z, _e23.projected.z) > (-1.01 * _e29)))) {
        if ((head.w == 0.0)) {
            local_14 = (tail.w == 0.0);
        } else {
            local_14 = false;
        }
        bool _e45 = local_14;
        local_13 = _e45;
    } else {
        local_13 = true;
    }
    bool is_hidden = local_13;
    const float3 _e52 = ew_visible_end(_e15.projected.xyz, _e23.projected.xyz);
    const float3 _e55 = ew_visible_end(_e23.projected.xyz, _e52);
    const float _e56 = ew_pixel_at(_e52);
    const float _e57 = ew_pixel_at(_e55);
    float2 pixel_10 = float2(_e56, _e57);
    radii = (0.5 * abs(float2(head.w, tail.w)));
    const bool _e66 = ew_is_overlay();
    if (!(_e66)) {
        float2 _e68 = radii;
        radii = (_e68 / pixel_10);
    }
    const bool _e70 = ew_is_opaque();
    if (_e70) {
        float2 _e71 = radii;
        radii = max(_e71, (0.5).xx);
    }
    float _e76 = radii.x;
    const float4 _e79 = ew_project_lifted(_e52, (_e76 * pixel_10.x));
    near = _e79;
    float _e82 = radii.y;
    const float4 _e85 = ew_project_lifted(_e55, (_e82 * pixel_10.y));
    far = _e85;
    float4 _e87 = near;
    float _e89 = near.w;
    near = (_e87 / (_e89).xxxx);
    float4 _e92 = far;
    float _e94 = far.w;
    far = (_e92 / (_e94).xxxx);
    float4 _e97 = far;
    float4 _e99 = near;
    const float2 _e104 = ew_pixels();
    float2 path_1 = (((_e97.xy - _e99.xy) * 0.5) * _e104);
    float span_1 = length(path_1);
    float2 along = ((span_1 > 0.0001) ? (path_1 / (span_1).xx) : float2(1.0, 0.0));
    float2 across_2 = float2(-(along.y), along.x);
    const float2 _e119 = ew_quad_corner(index_9);
    bool is_tail = (_e119.x > 0.0);
    float _e124 = radii.x;
    float _e126 = radii.y;
    float reach_2 = (max(max(_e124, _e126), 0.5) + 1.0);
    const float4 _e133 = ew_batch(int(0));
    float past_end = lerp(1.0, reach_2, _e133.z);
    float2 offset_3 = float2((is_tail ? (span_1 + past_end) : -(past_end)), (_e119.y * reach_2));
    float4 _e143 = near;
    const float2 _e152 = ew_pixels();
    float2 on_screen = (_e143.xy + ((((along * offset_3.x) + (across_2 * offset_3.y)) * 2.0) / _e152));
    result_4 = _e15;
    if (is_tail) {
        result_4 = _e23;
    }
    float2 beyond = ((((along * _e119.x) * past_end) + (across_2 * offset_3.y)) * (is_tail ? pixel_10.y : pixel_10.x));
    const float3 _e168 = ew_turn_to_world(float3(beyond, 0.0));
    float4 _e170 = result_4.place;
    result_4.place = (_e170 + float4(_e168, 0.0));
    float4 _e175 = result_4.own_place;
    const float4 _e176 = ew_effect_turn();
    const float3 _e183 = ew_rotate((_e176 * float4(-1.0, -1.0, -1.0, 1.0)), _e168);
    const float4 _e184 = ew_effect_origin();
    result_4.own_place = (_e175 + float4((_e183 / (_e184.w).xxx), 0.0));
    float _e193 = near.z;
    float _e195 = far.z;
    const float4 _e199 = ew_nowhere();
    result_4.projected = (is_hidden ? _e199 : float4(on_screen, (is_tail ? _e195 : _e193), 1.0));
    result_4.color = head_color;
    float2 _e203 = radii;
    result_4.first = float4(_e203, span_1, 0.0);
    result_4.second = tail_color;
    result_4.edge = float4(offset_3, 0.0, 0.0);
    EwVaryings _e211 = result_4;
    const EwVaryings ewvaryings_5 = _e211;
    return ewvaryings_5;
}
float3 ew_seen_normal(EwPixel pixel_4, float4 outward_2)
{
    const float3 _e3 = ew_unit(outward_2.xyz);
    return (_e3 * ((pixel_4.side < 0.0) ? -1.0 : 1.0));
}
float4 ew_lit(EwPixel pixel_5, float4 color_9, float3 normal_5)
{
    float3 place_17 = pixel_5.varyings.place.xyz;
    const float3 _e8 = ew_seen_normal(pixel_5, pixel_5.varyings.outward);
    const float3 _e10 = ew_ambient_on(normal_5);
    const float3 _e11 = ew_points_on(place_17, normal_5);
    const float3 _e13 = ew_suns_on(place_17, normal_5, _e8);
    return float4((color_9.xyz * ((_e10 + _e11) + _e13)), color_9.w);
}
float3 ew_mapped_normal(float3 place_12, float3 normal_6, float2 uv_8, float3 mapped)
{
    float2 across_3 = ddx(uv_8);
    float2 down = ddy(uv_8);
    float handed = sign(((across_3.x * down.y) - (across_3.y * down.x)));
    float3 _e14 = ddx(place_12);
    float3 _e17 = ddy(place_12);
    float3 along_u = (((_e14 * down.y) - (_e17 * across_3.y)) * handed);
    float3 _e22 = ddy(place_12);
    float3 _e25 = ddx(place_12);
    float3 along_v = (((_e22 * across_3.x) - (_e25 * down.x)) * handed);
    const float3 _e33 = ew_unit((along_u - (normal_6 * dot(normal_6, along_u))));
    const float3 _e37 = ew_unit((along_v - (normal_6 * dot(normal_6, along_v))));
    float3 up = -(_e37);
    float3 own_1 = ((2.0 * mapped) - (1.0).xxx);
    const float3 _e52 = ew_unit((((_e33 * own_1.x) + (up * own_1.y)) + (normal_6 * own_1.z)));
    return _e52;
}
float4 ew_sample(EwPixel pixel_6, float2 uv_9, float4 color_10, float4 texel_9)
{
    float3 normal_7 = (float3)0;
    bool local_15 = (bool)0;
    bool local_16 = (bool)0;
    float4 plain = (float4)0;
    bool local_17 = (bool)0;
    float2 screen = (float2)0;
    float4 result_5 = (float4)0;
    const bool _e4 = ew_has_material();
    if (!(_e4)) {
        return texel_9;
    }
    EwVaryings varyings_4 = pixel_6.varyings;
    const float3 _e8 = ew_seen_normal(pixel_6, varyings_4.outward);
    normal_7 = _e8;
    const bool _e10 = ew_is_material_lit();
    if (!(_e10)) {
        const bool _e14 = ew_is_lit();
        if (_e14) {
            const bool _e17 = ew_has_normal_map();
            local_16 = _e17;
        } else {
            local_16 = false;
        }
        bool _e19 = local_16;
        local_15 = _e19;
    } else {
        local_15 = true;
    }
    bool is_lit_last = local_15;
    const float4 _e22 = ew_plain_color(color_10, texel_9);
    plain = _e22;
    const bool _e24 = ew_is_lit();
    if (_e24) {
        local_17 = !(is_lit_last);
    } else {
        local_17 = false;
    }
    bool _e29 = local_17;
    if (_e29) {
        float4 _e30 = plain;
        float3 _e31 = normal_7;
        const float4 _e32 = ew_lit(pixel_6, _e30, _e31);
        plain = _e32;
    }
    const float2 _e35 = ew_corner();
    const float2 _e37 = ew_pixels();
    screen = ((pixel_6.coordinate.xy - _e35) / _e37);
    const bool _e40 = ew_is_opengl();
    if (_e40) {
        float _e43 = screen.y;
        screen.y = (1.0 - _e43);
    }
    float4 _e46 = plain;
    const float3 _e50 = ew_seen_normal(pixel_6, varyings_4.own_outward);
    float3 _e53 = normal_7;
    const float _e54 = ew_facing(varyings_4.place.xyz, _e53);
    float2 _e55 = screen;
    const float _e56 = ew_own_gap(pixel_6);
    EwSurface surface_5 = ConstructEwSurface(uv_9, _e46, varyings_4.own_place.xyz, _e50, _e54, _e55, _e56);
    const float4 _e58 = ew_material_color(surface_5);
    const float4 _e61 = ew_bounded(_e58, 0.0, 60000.0);
    const float4 _e62 = ew_drawable(_e61);
    result_5 = _e62;
    const bool _e64 = ew_is_distortion_pass();
    if (_e64) {
        const float2 _e65 = ew_material_distortion(surface_5);
        const float4 _e71 = ew_bounded(float4(_e65, 0.0, 1.0), -100.0, 100.0);
        float _e73 = result_5.w;
        return (_e71 * _e73);
    }
    if (is_lit_last) {
        const bool _e75 = ew_has_normal_map();
        if (_e75) {
            const float3 _e76 = ew_material_normal(surface_5);
            const float4 _e81 = ew_bounded(float4(_e76, 0.0), -1000.0, 1000.0);
            float3 mapped_3 = _e81.xyz;
            float3 _e85 = normal_7;
            const float3 _e86 = ew_mapped_normal(varyings_4.place.xyz, _e85, uv_9, mapped_3);
            normal_7 = _e86;
        }
        float4 _e87 = result_5;
        float3 _e88 = normal_7;
        const float4 _e89 = ew_lit(pixel_6, _e87, _e88);
        result_5 = _e89;
    }
    float4 _e90 = result_5;
    float _e93 = result_5.w;
    float _e96 = result_5.w;
    float4 _e98 = result_5;
    const bool _e99 = ew_is_premultiplied();
    return (_e99 ? _e98 : float4((_e90.xyz * _e93), _e96));
}
float4 ew_base(EwPixel pixel_7, float4 color_11)
{
    const bool _e2 = ew_has_material();
    if (_e2) {
        return (1.0).xxxx;
    }
    const bool _e5 = ew_is_lit();
    if (_e5) {
        const float3 _e8 = ew_seen_normal(pixel_7, pixel_7.varyings.outward);
        const float4 _e9 = ew_lit(pixel_7, color_11, _e8);
        return _e9;
    }
    return color_11;
}
EwPixel ConstructEwPixel(EwVaryings arg0, float3 arg1, float arg2) {
    EwPixel ret = (EwPixel)0;
    ret.varyings = arg0;
    ret.coordinate = arg1;
    ret.side = arg2;
    return ret;
}
float4 ew_line_pixel(EwVaryings varyings, float3 coordinate, bool is_front)
{
    EwPixel pixel_11 = ConstructEwPixel(varyings, coordinate, 0.0);
    float2 offset_4 = varyings.edge.xy;
    float span_2 = varyings.first.z;
    float share_5 = saturate((offset_4.x / max(span_2, 0.0001)));
    float radius = lerp(varyings.first.x, varyings.first.y, share_5);
    float wide_1 = max(radius, 0.5);
    const float _e22 = ew_band(offset_4.y, wide_1);
    const float _e31 = ew_band((offset_4.x - (0.5 * span_2)), (0.5 * span_2));
    float cover = (((_e22 * radius) / wide_1) * _e31);
    float head_1 = max(varyings.first.x, 0.5);
    const float4 _e38 = ew_batch(int(0));
    const float _e41 = ew_band(length(offset_4), head_1);
    float dot_cover = (((_e38.z * _e41) * varyings.first.x) / head_1);
    float4 color_16 = lerp(varyings.color, varyings.second, share_5);
    float2 uv_16 = float2(saturate((0.5 + ((0.5 * offset_4.y) / wide_1))), share_5);
    const float4 _e62 = ew_sample(pixel_11, uv_16, lerp(color_16, varyings.color, dot_cover), (1.0).xxxx);
    const float4 _e63 = ew_base(pixel_11, color_16);
    const float4 _e64 = ew_faded(_e63, cover);
    const float4 _e66 = ew_base(pixel_11, varyings.color);
    float4 covered = lerp(_e64, _e66, dot_cover);
    const bool _e68 = ew_is_overlay();
    if (_e68) {
        const float2 _e70 = ew_corner();
        const float4 _e73 = ew_scene_depth(naga_f2i32((coordinate.xy - _e70)));
        const float _e75 = ew_distance_at(_e73.x);
        const float _e78 = ew_distance_at(coordinate.z);
        float alpha = (covered.w * ((_e78 > (_e75 * 1.01)) ? 0.3 : 1.0));
        return float4((covered.xyz * alpha), alpha);
    }
    const float4 _e89 = ew_finish(pixel_11, covered, _e62);
    return _e89;
}
uint4 naga_f2u32(float4 value) {
    return uint4(clamp(value, 0.0, 4294967000.0));
}
uint ew_noise_key(float4 halves)
{
    uint4 bits_2 = naga_f2u32((halves + (0.5).xxxx));
    return ((bits_2.x ^ bits_2.z) | ((bits_2.y ^ bits_2.w) << 16u));
}
uint3 naga_f2u32(float3 value) {
    return uint3(clamp(value, 0.0, 4294967000.0));
}
uint ew_cell_hash(float3 cell_2, uint key)
{
    uint bits = (uint)0;
    uint3 wrapped = naga_f2u32((cell_2 - (256.0 * floor((cell_2 / (256.0).xxx)))));
    bits = ((((wrapped.x | (wrapped.y << 10u)) | (wrapped.z << 20u)) ^ key) * 2654435761u);
    uint _e23 = bits;
    uint _e24 = bits;
    bits = ((_e23 ^ (_e24 >> 15u)) * 1935289751u);
    uint _e30 = bits;
    uint _e31 = bits;
    return (_e30 ^ (_e31 >> 16u));
}
float ew_signed_share(uint bits_1)
{
    return ((float(((bits_1 ^ 2147483648u) >> 8u)) / 8388608.0) - 1.0);
}
float ew_noise_corner(float3 cell_3, float3 offset_2, uint key_1)
{
    const uint _e3 = ew_cell_hash(cell_3, key_1);
    const float _e4 = ew_signed_share(_e3);
    const float _e7 = ew_signed_share((_e3 << 3u));
    const float _e10 = ew_signed_share((_e3 << 6u));
    float3 gradient = float3(_e4, _e7, _e10);
    float nearness_1 = max((0.5 - dot(offset_2, offset_2)), 0.0);
    return (((nearness_1 * nearness_1) * (nearness_1 * nearness_1)) * dot(gradient, offset_2));
}
float ew_noise(float3 place_13, float4 halves_1)
{
    const uint _e2 = ew_noise_key(halves_1);
    float3 p = clamp(place_13, (-1000000.0).xxx, (1000000.0).xxx);
    float3 whole = floor((p + ((((p.x + p.y) + p.z) * 0.33333334)).xxx));
    float3 d = ((p - whole) + ((((whole.x + whole.y) + whole.z) * 0.16666667)).xxx);
    float3 wins = float3(step(d.y, d.x), step(d.z, d.y), (1.0 - step(d.z, d.x)));
    float3 first = min(wins, ((1.0).xxx - wins.zxy));
    float3 second = max(wins, ((1.0).xxx - wins.zxy));
    const float _e50 = ew_noise_corner(whole, d, _e2);
    const float _e56 = ew_noise_corner((whole + first), ((d - first) + (0.16666667).xxx), _e2);
    const float _e63 = ew_noise_corner((whole + second), ((d - second) + (0.33333334).xxx), _e2);
    const float _e71 = ew_noise_corner((whole + (1.0).xxx), (d - (0.5).xxx), _e2);
    return (72.0 * (((_e50 + _e56) + _e63) + _e71));
}
uint naga_mod(uint lhs, uint rhs) {
    return lhs % (rhs == 0u ? 1u : rhs);
}
uint naga_div(uint lhs, uint rhs) {
    return lhs / (rhs == 0u ? 1u : rhs);
}
float3 ew_cells(float3 place_14, float4 halves_2)
{
    float3 found = float3(9.0, 9.0, 0.0);
    uint neighbor = 0u;
    const uint _e2 = ew_noise_key(halves_2);
    float3 p_1 = clamp(place_14, (-1000000.0).xxx, (1000000.0).xxx);
    bool loop_init_4 = true;
    while(true) {
        if (!loop_init_4) {
            uint _e83 = neighbor;
            neighbor = (_e83 + 1u);
        }
        loop_init_4 = false;
        uint _e15 = neighbor;
        if ((_e15 < 27u)) {
        } else {
            break;
        }
        {
            uint _e18 = neighbor;
            uint _e22 = neighbor;
            uint _e28 = neighbor;
            float3 corner_1 = (float3(float(naga_mod(_e18, 3u)), float(naga_mod(naga_div(_e22, 3u), 3u)), float(naga_div(_e28, 9u))) - (1.0).xxx);
            const uint _e38 = ew_cell_hash((floor(p_1) + corner_1), _e2);
            float4 shares = (float4(float((_e38 & 255u)), float(((_e38 >> 8u) & 255u)), float(((_e38 >> 16u) & 255u)), float((_e38 >> 24u))) / (256.0).xxxx);
            float3 offset_5 = ((corner_1 + shares.xyz) - (p_1 - floor(p_1)));
            float squared_1 = dot(offset_5, offset_5);
            float _e66 = found.x;
            float _e69 = found.x;
            float _e72 = found.y;
            float _e75 = found.z;
            float _e78 = found.x;
            found = float3(min(squared_1, _e66), min(max(squared_1, _e69), _e72), ((squared_1 < _e78) ? shares.w : _e75));
        }
    }
    float3 _e85 = found;
    float _e89 = found.z;
    return float3(sqrt(_e85.xy), _e89);
}
EwVaryings ew_point_vertex(float4 place_and_size, float4 color_12, uint index_10)
{
    EwVaryings result_6 = (EwVaryings)0;
    const float3 _e4 = ew_to_view(place_and_size.xyz);
    const float _e5 = ew_pixel_at(_e4);
    float true_radius = ((0.5 * abs(place_and_size.w)) / _e5);
    float radius_1 = max(true_radius, 0.75);
    const bool _e18 = ew_is_opaque();
    float share_6 = (_e18 ? 1.0 : ((true_radius * true_radius) / ((radius_1 * radius_1) + 0.083333336)));
    const float2 _e21 = ew_quad_corner(index_10);
    float2 offset_6 = (_e21 * (radius_1 + 0.5));
    float2 uv_17 = ((0.5).xx + ((float2(0.5, -0.5) * offset_6) / (radius_1).xx));
    const float4 _e39 = ew_frame(int(3));
    const EwVaryings _e43 = ew_vertex((_e4 + float3((offset_6 * _e5), 0.0)), _e39.xyz, color_12, uv_17, (0.0).xx);
    result_6 = _e43;
    const float4 _e46 = ew_nowhere();
    float4 _e48 = result_6.projected;
    const float4 _e51 = ew_project_lifted(_e48.xyz, (radius_1 * _e5));
    result_6.projected = ((true_radius > 0.0) ? _e51 : _e46);
    result_6.first = float4(radius_1, share_6, 0.0, 0.0);
    result_6.edge = float4(offset_6, 0.0, 0.0);
    EwVaryings _e63 = result_6;
    const EwVaryings ewvaryings_6 = _e63;
    return ewvaryings_6;
}
float4 ew_point_pixel(EwVaryings varyings_1, float3 coordinate_1, bool is_front_1)
{
    EwPixel pixel_12 = ConstructEwPixel(varyings_1, coordinate_1, 0.0);
    float disc = saturate(((varyings_1.first.x + 0.5) - length(varyings_1.edge.xy)));
    const float4 _e20 = ew_sample(pixel_12, saturate(varyings_1.uv.xy), varyings_1.color, (1.0).xxxx);
    const float4 _e22 = ew_base(pixel_12, varyings_1.color);
    const float4 _e25 = ew_faded(_e22, varyings_1.first.y);
    const float4 _e27 = ew_finish(pixel_12, _e25, (_e20 * disc));
    return _e27;
}
EwPlane ConstructEwPlane(float3 arg0, float3 arg1, float3 arg2) {
    EwPlane ret = (EwPlane)0;
    ret.right = arg0;
    ret.up = arg1;
    ret.outward = arg2;
    return ret;
}
EwPlane ew_sprite_plane(float3 center_1, float3 direction_4)
{
    bool local_18 = (bool)0;
    bool local_19 = (bool)0;
    bool local_20 = (bool)0;
    const float4 _e3 = ew_batch(int(0));
    float facing = _e3.y;
    const float3 _e5 = ew_toward_eye(center_1);
    const float3 _e6 = ew_turn_to_view(direction_4);
    float3 sideways = cross(_e6, _e5);
    if ((facing == 2.0)) {
        local_18 = (dot(sideways, sideways) > 1e-8);
    } else {
        local_18 = false;
    }
    bool _e16 = local_18;
    if (_e16) {
        float3 right = normalize(sideways);
        const EwPlane ewplane = ConstructEwPlane(right, _e6, cross(right, _e6));
        return ewplane;
    }
    if ((facing == 3.0)) {
        local_19 = (dot(direction_4, direction_4) > 0.0);
    } else {
        local_19 = false;
    }
    bool _e28 = local_19;
    if (_e28) {
        float3 level_2 = float3(direction_4.z, 0.0, -(direction_4.x));
        const float3 _e38 = ew_unit(level_2);
        const float3 _e43 = ew_turn_to_view(((dot(level_2, level_2) > 1e-8) ? _e38 : float3(1.0, 0.0, 0.0)));
        const EwPlane ewplane_1 = ConstructEwPlane(_e43, cross(_e6, _e43), _e6);
        return ewplane_1;
    }
    if ((facing == 1.0)) {
        local_20 = (abs(_e5.y) < 0.9999);
    } else {
        local_20 = false;
    }
    bool _e55 = local_20;
    if (_e55) {
        float3 right_1 = normalize(float3(_e5.z, 0.0, -(_e5.x)));
        const EwPlane ewplane_2 = ConstructEwPlane(right_1, cross(_e5, right_1), _e5);
        return ewplane_2;
    }
    const EwPlane ewplane_3 = ConstructEwPlane(float3(1.0, 0.0, 0.0), float3(0.0, 1.0, 0.0), float3(0.0, 0.0, 1.0));
    return ewplane_3;
}
float2 ew_flipbook_cell(float frame)
{
    const float4 _e2 = ew_batch(int(3));
    float count_1 = _e2.x;
    const float4 _e5 = ew_batch(int(1));
    float columns = _e5.x;
    float within_2 = (frame - (count_1 * floor(((frame + 0.5) / count_1))));
    float row = floor(((within_2 + 0.5) / columns));
    return float2((within_2 - (row * columns)), row);
}
EwVaryings ew_detailed_sprite_vertex(float4 place_and_size_1, float4 color_13, float4 direction_and_height, float4 motion_and_angle, float4 frame_1, uint index_11)
{
    float2 size = (float2)0;
    float2 corner = (float2)0;
    float2 path = (0.0).xx;
    float3 motion = (float3)0;
    EwVaryings result_7 = (EwVaryings)0;
    const float3 _e7 = ew_to_view(place_and_size_1.xyz);
    const EwPlane _e9 = ew_sprite_plane(_e7, direction_and_height.xyz);
    float2 turn_2 = float2(cos(motion_and_angle.w), sin(motion_and_angle.w));
    float3 right_2 = ((_e9.right * turn_2.x) + (_e9.up * turn_2.y));
    float3 up_1 = ((_e9.up * turn_2.x) - (_e9.right * turn_2.y));
    float2 true_size = float2(place_and_size_1.w, direction_and_height.w);
    size = true_size;
    const bool _e33 = ew_is_opaque();
    if (!(_e33)) {
        float2 _e35 = size;
        const float _e37 = ew_pixel_at(_e7);
        float2 _e44 = size;
        size = (max(abs(_e35), ((3.0 * _e37)).xx) * ((step((0.0).xx, _e44) * 2.0) - (1.0).xx));
    }
    float _e56 = size.x;
    float _e58 = size.y;
    float share_7 = ((true_size.x * true_size.y) / abs((_e56 * _e58)));
    const float2 _e62 = ew_quad_corner(index_11);
    corner = (0.5 * _e62);
    const bool _e69 = ew_has_motion();
    if (_e69) {
        const float3 _e71 = ew_turn_to_view(motion_and_angle.xyz);
        motion = _e71;
        const float3 _e73 = ew_toward_eye(_e7);
        float slant_1 = dot(_e73, _e9.outward);
        if ((abs(slant_1) > 0.2)) {
            float3 _e79 = motion;
            float3 _e80 = motion;
            motion = (_e79 - ((_e73 * dot(_e80, _e9.outward)) / (slant_1).xxx));
        }
        float3 _e87 = motion;
        float3 _e89 = motion;
        float2 _e92 = size;
        path = (float2(dot(_e87, right_2), dot(_e89, up_1)) / _e92);
        float2 _e97 = path;
        const float3 _e100 = ew_unit(float3(_e97, 0.0));
        float2 _e102 = path;
        float2 _e103 = path;
        float2 along_1 = ((dot(_e102, _e103) > 1e-10) ? _e100.xy : float2(1.0, 0.0));
        float _e109 = corner.x;
        float _e116 = corner.y;
        float2 around = (((along_1 * _e109) + (float2(-(along_1.y), along_1.x) * _e116)) * (abs(along_1.x) + abs(along_1.y)));
        float2 _e125 = path;
        float _e128 = corner.x;
        corner = ((_e128 < 0.0) ? (around - _e125) : around);
    }
    float whole_1 = floor(frame_1.x);
    float _e135 = corner.x;
    float _e137 = size.x;
    float _e142 = corner.y;
    float _e144 = size.y;
    float3 place_18 = ((_e7 + (right_2 * (_e135 * _e137))) + (up_1 * (_e142 * _e144)));
    float _e149 = corner.x;
    float _e153 = corner.y;
    float2 uv_18 = float2((0.5 + _e149), (0.5 - _e153));
    const float3 _e158 = ew_turn_to_world(_e9.outward);
    const float2 _e159 = ew_flipbook_cell(whole_1);
    const EwVaryings _e160 = ew_vertex(place_18, _e158, color_13, uv_18, _e159);
    result_7 = _e160;
    const float4 _e163 = ew_nowhere();
    float4 _e165 = result_7.projected;
    const float4 _e167 = ew_project(_e165.xyz);
    result_7.projected = (((true_size.x * true_size.y) != 0.0) ? _e167 : _e163);
    const float2 _e175 = ew_flipbook_cell(whole_1);
    const float2 _e178 = ew_flipbook_cell((whole_1 + 1.0));
    result_7.first = float4(_e175, _e178);
    float _e182 = path.x;
    float _e184 = path.y;
    result_7.second = float4(_e182, -(_e184), (frame_1.x - whole_1), share_7);
    EwVaryings _e189 = result_7;
    const EwVaryings ewvaryings_7 = _e189;
    return ewvaryings_7;
}
EwVaryings ew_sprite_vertex(float4 place_and_size_2, float4 color_14, uint index_12)
{
    float4 square = float4(0.0, 0.0, 0.0, place_and_size_2.w);
    const EwVaryings _e12 = ew_detailed_sprite_vertex(place_and_size_2, color_14, square, (0.0).xxxx, (0.0).xxxx, index_12);
    const EwVaryings ewvaryings_8 = _e12;
    return ewvaryings_8;
}
float4 ew_sprite_sample(EwPixel pixel_8, float2 uv_10, float2 levels_1)
{
    float4 texel_10 = (float4)0;
    float4 cells_1 = pixel_8.varyings.first;
    const float4 _e6 = ew_texel_in(cells_1.xy, uv_10, levels_1);
    texel_10 = _e6;
    const bool _e8 = ew_blends_frames();
    if (_e8) {
        float4 _e9 = texel_10;
        const float4 _e11 = ew_texel_in(cells_1.zw, uv_10, levels_1);
        texel_10 = lerp(_e9, _e11, pixel_8.varyings.second.z);
    }
    float4 _e18 = texel_10;
    const float4 _e19 = ew_sample(pixel_8, uv_10, pixel_8.varyings.color, _e18);
    return _e19;
}
float4 ew_blurred_sample(EwPixel pixel_9, float2 uv_11, float2 levels_2)
{
    float4 sum_4 = (0.0).xxxx;
    int tap_2 = int(0);
    float2 travel = pixel_9.varyings.second.xy;
    float2 pace = lerp((1e-6).xx, travel, step((1e-6).xx, abs(travel)));
    float2 first_1 = min((-(uv_11) / pace), (((1.0).xx - uv_11) / pace));
    float2 last = max((-(uv_11) / pace), (((1.0).xx - uv_11) / pace));
    float enter = saturate(max(first_1.x, first_1.y));
    float stay = max((min(min(last.x, last.y), 1.0) - enter), 0.0);
    bool loop_init_5 = true;
    while(true) {
        if (!loop_init_5) {
            int _e61 = tap_2;
            tap_2 = asint(asuint(_e61) + asuint(int(1)));
        }
        loop_init_5 = false;
        int _e44 = tap_2;
        if ((_e44 < int(6))) {
        } else {
            break;
        }
        {
            float4 _e47 = sum_4;
            int _e48 = tap_2;
            const float4 _e58 = ew_sprite_sample(pixel_9, (uv_11 + (travel * (enter + ((stay * (float(_e48) + 0.5)) / 6.0)))), levels_2);
            sum_4 = (_e47 + _e58);
        }
    }
    float4 _e63 = sum_4;
    return ((_e63 * stay) / (6.0).xxxx);
}
float2 ew_levels_at(float2 uv_12)
{
    float2 _e1 = ddx(uv_12);
    const float2 _e2 = ew_frame_size();
    float2 across_4 = (_e1 * _e2);
    float2 _e4 = ddy(uv_12);
    const float2 _e5 = ew_frame_size();
    float2 down_1 = (_e4 * _e5);
    float longer = sqrt(max(max(dot(across_4, across_4), dot(down_1, down_1)), 1e-12));
    float shorter = max((abs(((across_4.x * down_1.y) - (across_4.y * down_1.x))) / longer), 1e-6);
    const float4 _e29 = ew_batch(int(0));
    return clamp(log2(float2(longer, shorter)), (0.0).xx, (_e29.w).xx);
}
float4 ew_sprite_pixel(EwVaryings varyings_2, float3 coordinate_2, bool is_front_2)
{
    float4 texel_11 = (float4)0;
    EwPixel pixel_13 = ConstructEwPixel(varyings_2, coordinate_2, ((is_front_2 != (varyings_2.second.w < 0.0)) ? 1.0 : -1.0));
    const float2 _e14 = ew_levels_at(varyings_2.uv.xy);
    const bool _e16 = ew_has_motion();
    if (_e16) {
        const float4 _e19 = ew_blurred_sample(pixel_13, varyings_2.uv.xy, _e14);
        texel_11 = _e19;
    } else {
        const float4 _e22 = ew_sprite_sample(pixel_13, varyings_2.uv.xy, _e14);
        texel_11 = _e22;
    }
    const float4 _e24 = ew_base(pixel_13, varyings_2.color);
    const float4 _e28 = ew_faded(_e24, abs(varyings_2.second.w));
    float4 _e29 = texel_11;
    const float4 _e30 = ew_finish(pixel_13, _e28, _e29);
    return _e30;
}
float2 ew_repeating_across(float2 uv_13)
{
    float2 change = ddx(uv_13);
    return (change - floor((change + (0.5).xx)));
}
float2 ew_repeating_down(float2 uv_14)
{
    float2 change_1 = ddy(uv_14);
    return (change_1 - floor((change_1 + (0.5).xx)));
}
EwVaryings ew_mesh_vertex(float3 place_15, float3 normal_8, float2 uv_15, float4 tint, float4 center_2, float4 color_15, float4 turn_1, float4 scale_1, uint index_13)
{
    EwVaryings result_8 = (EwVaryings)0;
    const float3 _e10 = ew_to_view(center_2.xyz);
    const float3 _e13 = ew_rotate(turn_1, (place_15 * scale_1.xyz));
    const float3 _e14 = ew_turn_to_view(_e13);
    float3 in_view_1 = (_e10 + _e14);
    const float3 _e17 = ew_unit(scale_1.xyz);
    float mirror = ((((_e17.x * _e17.y) * _e17.z) < 0.0) ? -1.0 : 1.0);
    const float3 _e32 = ew_rotate(turn_1, ((normal_8 * _e17.yzx) * _e17.zxy));
    const float3 _e33 = ew_unit(_e32);
    float3 outward_5 = (_e33 * mirror);
    const float4 _e40 = ew_faded((color_15 * float4(tint.xyz, 1.0)), tint.w);
    const EwVaryings _e43 = ew_vertex(in_view_1, outward_5, _e40, uv_15, (0.0).xx);
    result_8 = _e43;
    float4 _e47 = result_8.projected;
    const float4 _e49 = ew_project(_e47.xyz);
    result_8.projected = _e49;
    result_8.first = (mirror).xxxx;
    result_8.uv = float4((uv_15.x - 0.5), uv_15.y, 1.0, 0.0);
    result_8.edge = float4(0.0, 1.0, 1.0, 0.0);
    EwVaryings _e66 = result_8;
    const EwVaryings ewvaryings_9 = _e66;
    return ewvaryings_9;
}
float4 ew_triangle_pixel(EwVaryings varyings_3, float3 coordinate_3, bool is_front_3)
{
    EwPixel pixel_14 = ConstructEwPixel(varyings_3, coordinate_3, (is_front_3 ? varyings_3.first.x : -(varyings_3.first.x)));
    const float2 _e20 = ew_along_v(float2((0.5 + (varyings_3.uv.x / varyings_3.uv.z)), varyings_3.uv.y));
    const float2 _e24 = ew_levels_at(_e20);
    const float4 _e25 = ew_texel_in((0.0).xx, _e20, _e24);
    const float4 _e26 = ew_sample(pixel_14, _e20, varyings_3.color, _e25);
    const float _e31 = ew_band(varyings_3.edge.x, varyings_3.edge.y);
    float cover_1 = (_e31 * varyings_3.edge.z);
    const float4 _e36 = ew_base(pixel_14, varyings_3.color);
    const float4 _e37 = ew_faded(_e36, cover_1);
    const float4 _e38 = ew_finish(pixel_14, _e37, _e26);
    return _e38;
}
