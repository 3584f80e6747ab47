// The world's light on a surface.
#include "lighting/baked_world.glsl"
#include "surface/response.glsl"

// `scale_bias` is the LUT's, and `gain` what further bounces add to the specular term.
vec3 environment_light(Response r, vec2 scale_bias, vec3 gain, vec3 v)
{
  vec3 one_bounce = r.F0 * scale_bias.x + r.F90 * scale_bias.y;
  vec3 specular = one_bounce * environment_specular(reflect(-v, r.normal), r.roughness);
  // Light that bounces again has lost its direction, so it joins the diffuse term.
  vec3 scattered = (1.0 - r.F_ss) * r.albedo + one_bounce * (gain - 1.0);
  return specular + scattered * environment_diffuse(r.normal);
}
