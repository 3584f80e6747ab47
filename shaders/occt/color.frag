// A lit surface as OCCT 8.0 draws it. Its materials are glTF's: one lobe, with inputs from 0 to 1.
#include "surface/point.glsl"
#include "occt/direct.glsl"
#include "occt/environment.glsl"
#ifdef HAS_SHADOWS
#include "occt/visibility.glsl"
#endif

void main()
{
  Point point = this_point();
  Surface surface = material(point);
  float opacity = opacity_of(surface.transparency);
#ifdef CUTOUT
  if (opacity < 0.5) {
    discard;
  }
#endif
  Lobe lobe = surface.lobes[0];
  // The winding on screen alone tells the sides apart, even under a negative scale.
  vec3 outward = gl_FrontFacing ? lobe.normal : -lobe.normal;
  vec3 F0 = mix(vec3(dielectric_F0(1.5)), lobe.color, lobe.metallic);
  // Alpha takes from the diffuse term as glass does, but only `transparency` shows what is behind.
  vec3 albedo = lobe.color * ((1.0 - lobe.metallic) * (1.0 - lobe.transmission));

  float NoV = min(abs(dot(lobe.normal, point.view)), 1.0);
  vec2 scale_bias = textureLod(lut, vec2(NoV, lobe.roughness), 0.0).rg;
  vec3 F_ss = mix(F0, max(vec3(1.0 - lobe.roughness), F0), occt_fresnel_weight(NoV));
  vec3 mirrored = environment_specular(reflect(-point.view, lobe.normal), lobe.roughness);
  vec3 total = surface.emission + (F0 * scale_bias.x + scale_bias.y) * mirrored +
               (1.0 - F_ss) * albedo * environment_diffuse(outward);
#ifdef HAS_LAMPS
  for (int index = 0; index < int(lamps.count.x); index++) {
    Lamp lamp = lamps.at[index];
    vec3 l;
    vec3 reflected = occt_irradiance(lamp, point.from_eye, l);
    reflected *= occt_reflectance(lobe, F0, albedo, point.view, l);
#ifdef HAS_SHADOWS
    if (any(notEqual(reflected, vec3(0.0)))) {
      reflected *= occt_visibility(lamp, point, outward);
    }
#endif
    total += reflected;
  }
#endif
  // Occlusion dims the whole pixel, which is cut to 1 before it is blended.
  out_color = vec4(clamp(total * surface.occlusion, 0.0, 1.0) * opacity, opacity);
}
