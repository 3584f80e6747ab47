// A pixel of the article's model: emission, environment light, and each lamp times its visibility.
#include "lighting/direct.glsl"
#include "lighting/environment.glsl"
#ifdef HAS_SHADOWS
#include "lighting/visibility.glsl"
#endif

// One bounce reflects scale + bias of white light. Further bounces, each tinted, return the rest.
vec3 bounce_gain(vec3 F0, vec2 scale_bias)
{
#ifdef RESTORE_ENERGY
  return 1.0 + F0 * (1.0 / (scale_bias.x + scale_bias.y) - 1.0);
#else
  return vec3(1.0);
#endif
}

vec3 radiance(Surface surface, Point point)
{
  vec3 total = surface.emission;
#if SHADED_LOBES > 0
  Response responses[SHADED_LOBES];
  vec3 gains[SHADED_LOBES];
  for (int i = 0; i < SHADED_LOBES; i++) {
    Response r = respond(surface.lobes[i], point.view);
    vec2 scale_bias = textureLod(lut, vec2(r.NoV, r.roughness), 0.0).rg;
    responses[i] = r;
    gains[i] = bounce_gain(r.F0, scale_bias);
    total += environment_light(r, scale_bias, gains[i], point.view) *
             (surface.lobes[i].weight * surface.occlusion);
  }
#ifdef HAS_LAMPS
  for (int index = 0; index < int(lamps.count.x); index++) {
    Lamp lamp = lamps.at[index];
    vec3 l;
    vec3 irradiance = lamp_irradiance(lamp, point.from_eye, l);
    vec3 reflected = vec3(0.0);
    for (int i = 0; i < SHADED_LOBES; i++) {
      reflected += surface.lobes[i].weight * lamp_reflectance(responses[i], gains[i], point.view, l);
    }
    reflected *= irradiance;
#ifdef HAS_SHADOWS
    if (any(notEqual(reflected, vec3(0.0)))) {
      reflected *= lamp_visibility(lamp, point, l);
    }
#endif
    total += reflected;
  }
#endif
#endif
  return total;
}
