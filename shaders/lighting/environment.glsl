// The world's light on a surface.
#include "lighting/baked_world.glsl"
#include "surface/response.glsl"

// `scale_bias` is the LUT's, and `gain` what further bounces add to the specular term. `diffuse` and
// `specular` are the radiance that each term reflects, and `terms` switches each on by 1.
vec3 environment_light(Response r, vec2 scale_bias, vec3 gain, vec3 diffuse, vec3 specular, vec2 terms)
{
  vec3 one_bounce = r.F0 * scale_bias.x + r.F90 * scale_bias.y;
  // Light that bounces again has lost its direction, so it joins the diffuse light.
  vec3 scattered = (1.0 - r.F_ss) * r.albedo * terms.x + one_bounce * (gain - 1.0) * terms.y;
  return one_bounce * specular * terms.y + scattered * diffuse;
}
