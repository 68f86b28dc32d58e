//! Why a renderer could not draw.

/// Why the graphics driver could not do what the renderer needs.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RenderError {
    /// The driver is too old.
    #[error("drawing needs OpenGL 3.3 or OpenGL ES 3.0, but the driver offers {0}")]
    Version(String),
    /// The driver refused a shader, and gave this log.
    #[error("the graphics driver refused a shader: {0}")]
    Shader(String),
    /// The driver made no buffer, texture or other object, for this reason.
    #[error("the graphics driver is out of resources: {0}")]
    Resource(String),
    /// The driver has no half-float target of this width and height.
    #[error("the graphics driver cannot draw a half-float picture of {0}x{1} pixels")]
    Target(u32, u32),
    /// In a browser, the renderer needs the WebGL2 context itself.
    #[error("in a browser, make the renderer with `Renderer::for_webgl`")]
    NeedsWebGl,
}
