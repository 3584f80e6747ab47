// A lit surface.
#include "surface/point.glsl"
#include "lighting/radiance.glsl"
#include "lib/peeled.glsl"

// As `Layer` in `render/passes/mesh_pass.py`.
#define LAYER_TINT 1
#define LAYER_HOLDOUT 2

void main()
{
  Point point = this_point();
  Surface surface = material(point);
  vec3 through = transmittance(surface, point.view);
  float opacity = opacity_of(through);
#ifdef CUTOUT
  if (opacity < 0.5) {
    discard;
  }
#endif
#ifdef IS_PEELED
  // After the material, whose derivatives need the neighbouring pixels.
  if (!is_behind(peeled) || is_behind(next_peeled)) {
    discard;
  }
#endif
  if (push_draw_state.z == LAYER_TINT) {
    out_color = vec4(through, 1.0 - opacity);
  }
  else if (push_draw_state.z == LAYER_HOLDOUT) {
    out_color = vec4(0.0);
  }
  else {
    out_color = vec4(clamp(radiance(surface, point), -frame.backward.w, frame.backward.w), opacity);
  }
}
