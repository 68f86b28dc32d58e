//! What a shader does and leaves out. `hooks.wgsl` says what each switch means.

macro_rules! switches {
    ($($switch:ident $function:literal),+ $(,)?) => {
        #[derive(Clone, Copy)]
        #[cfg_attr(not(feature = "three-d"), expect(dead_code, reason = "some serve only its renderer"))]
        pub enum Switch {
            $($switch),+
        }

        /// The library's function for each.
        const FUNCTIONS: &[&str] = &[$($function),+];
    };
}

switches! {
    Opaque "ew_is_opaque",
    Premultiplied "ew_is_premultiplied",
    Multiply "ew_is_multiply",
    Additive "ew_is_additive",
    Soft "ew_is_soft",
    Depth "ew_has_depth",
    Overdraw "ew_is_overdraw",
    Mapped "ew_is_mapped",
    Encoded "ew_is_encoded",
    Textured "ew_is_textured",
    Flipbook "ew_is_flipbook",
    CutOut "ew_is_cut_out",
    Lit "ew_is_lit",
    BlendsFrames "ew_blends_frames",
    Motion "ew_has_motion",
    Overlay "ew_is_overlay",
    Material "ew_has_material",
    Offset "ew_has_offset",
    NormalMap "ew_has_normal_map",
    MaterialLit "ew_is_material_lit",
    CullsBack "ew_culls_back",
    CullsFront "ew_culls_front",
    DistortionPass "ew_is_distortion_pass",
    ShadowPass "ew_is_shadow_pass",
    Shadows "ew_has_shadows",
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Switches(pub u32);

impl Switches {
    #[must_use]
    pub fn with(self, switch: Switch, is_on: bool) -> Self {
        Self(self.0 | u32::from(is_on) << switch as u32)
    }

    pub fn has(self, switch: Switch) -> bool {
        self.0 >> switch as u32 & 1 == 1
    }

    /// The functions of those that are on.
    pub fn functions(self) -> impl Iterator<Item = &'static str> {
        FUNCTIONS
            .iter()
            .enumerate()
            .filter(move |(bit, _)| self.0 >> bit & 1 == 1)
            .map(|(_, name)| *name)
    }
}
