// Lights each surface that the camera sees as if nothing were in the way, without noise.
// Its outputs are the first rows of `Sum` in `render/tracing/pixels.py`.
#include "lib/brdf.glsl"
#include "tracing/lights.glsl"
#include "tracing/world.glsl"
#include "lighting/baked_world.glsl"

// A highlight whose lobe is widened by the light's size (Karis 2013).
float highlight(vec3 normal, vec3 v, vec4 towards, float roughness)
{
  float alpha = min(roughness * roughness + 0.5 * towards.w + 1e-3, 1.0);
  vec2 cosines = max(vec2(dot(normal, v), soft_cosine(normal, towards)), 0.0);
  return D_GGX(half_vector(normal, v, towards.xyz).w, sqrt(alpha)) *
         V_Schlick(cosines.x, cosines.y, 0.5 * alpha + 0.02) * cosines.y;
}

vec3 nowhere_zero(vec3 color)
{
  return max(color, 0.01 * largest(color));
}

void main()
{
  int slot = this_slot();
  if (is_outside_span(slot)) {
    discard;
  }
  vec3 v = -normalize(SLOT(directions, int(ROW(queue, slot).y)).xyz);
  vec4 position = SLOT(surface_0, slot);
  vec4 normal = SLOT(surface_1, slot);
  vec4 through = SLOT(surface_2, slot);
  vec3 diffuse = nowhere_zero(SLOT(surface_3, slot).rgb);
  vec4 specular = SLOT(surface_4, slot);
  vec4 emission = SLOT(surface_5, slot);
  vec3 n = normal.xyz;
#ifdef HAS_COATS
#define OF_COAT(reflection) (position.w * reflection)
#else
#define OF_COAT(reflection) 0.0
#endif

  vec3 key = world_bright_guide(n);
  vec3 mirrored = specular.rgb * environment_specular(reflect(-v, n), normal.w) +
                  OF_COAT(environment_specular(reflect(-v, n), emission.w));
  for (int index = 0; index < light_count(); index++) {
    vec4 towards;
    vec3 light = light_estimate(light_at(index), position.xyz, towards);
    key += light * ((soft_cosine(n, towards) + 0.01) / PI);
    mirrored += light * (specular.rgb * highlight(n, v, towards, normal.w) +
                         OF_COAT(highlight(n, v, towards, emission.w)));
  }
  vec3 fill = world_dim_light(n) + 0.5 * world.levels[2].w * world.color.rgb;
  vec3 glossy = nowhere_zero(specular.rgb + position.w);
  mirrored += glossy * (0.02 * (key + fill) + 1e-6);
  // Light also bounces where the world gives none.
  fill = vec3(luminance(world_dim_light(n)) / max(world.levels[2].w * luminance(world.color.rgb), 1e-20) + 0.5);

  // Seen in glass, nothing is where a mirror would show it.
  mirrored = specular.w >= 1.0 ? glossy : mirrored;
  float depth = dot(camera.eye.xyz - position.xyz, frame.backward.xyz);
  out_0 = vec4(diffuse * nowhere_zero(key + 1e-6), depth);
  out_1 = vec4(diffuse * fill, specular.w);
  out_2 = vec4(nowhere_zero(mirrored), position.w > 0.0 ? min(normal.w, emission.w) : normal.w);
  out_3 = vec4(glossy, through.w);
  out_4 = vec4(emission.rgb, 1.0 - clamp(dot(through.rgb, vec3(1.0 / 3.0)), 0.0, 1.0));
  out_5 = vec4(n, 1.0);
}
