// A pixel of the article's model: emission, environment light, and each lamp times its visibility.
#include "lighting/direct.glsl"
#include "lighting/environment.glsl"
#ifdef HAS_SHADOWS
#include "lighting/visibility.glsl"
#endif
#ifdef WORLD_SHADOWS
#include "lighting/world_shadows.glsl"
#endif

// Whether the diffuse and the specular term are shown.
#if defined(DISPLAY_DIFFUSE)
#define TERMS vec2(1.0, 0.0)
#elif defined(DISPLAY_SPECULAR)
#define TERMS vec2(0.0, 1.0)
#else
#define TERMS vec2(1.0, 1.0)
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

#ifdef DISPLAY_TERM
#include "lighting/display.glsl"
#else
vec3 radiance(Surface surface, Point point)
{
  vec3 total = surface.emission * TERMS.x;
#if SHADED_LOBES > 0
  Response responses[SHADED_LOBES];
  vec3 gains[SHADED_LOBES];
#ifdef WORLD_SHADOWS
  Shade shade = world_shade(point);
#endif
  for (int i = 0; i < SHADED_LOBES; i++) {
    Response r = respond(surface.lobes[i], point.view);
    vec2 scale_bias = textureLod(lut, vec2(r.NoV, r.roughness), 0.0).rg;
    responses[i] = r;
    gains[i] = bounce_gain(r.F0, scale_bias);
#ifdef WORLD_SHADOWS
    vec3 diffuse, specular;
    arriving_light(r, point, shade, diffuse, specular);
#else
    vec3 diffuse = environment_diffuse(r.normal);
    vec3 specular = environment_specular(reflect(-point.view, r.normal), r.roughness);
#endif
    total += environment_light(r, scale_bias, gains[i], diffuse, specular, TERMS) *
             (surface.lobes[i].weight * surface.occlusion);
  }
#ifdef HAS_LAMPS
  for (int index = 0; index < int(lamps.count.x); index++) {
    Lamp lamp = lamps.at[index];
    vec3 l;
    vec3 irradiance = lamp_irradiance(lamp, point.from_eye, l);
    vec3 reflected = vec3(0.0);
    for (int i = 0; i < SHADED_LOBES; i++) {
      Response r = responses[i];
#ifdef WORLD_SHADOWS
      reflected += surface.lobes[i].weight * sized_lamp_reflectance(r, gains[i], point, lamp, l, TERMS);
#else
      reflected += surface.lobes[i].weight * lamp_reflectance(r, gains[i], point.view, l, TERMS);
#endif
    }
    reflected *= irradiance;
#ifdef WORLD_SHADOWS
    reflected *= lamp_share(shade, index, lamp, point, l);
#elif defined(HAS_SHADOWS)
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
#endif
