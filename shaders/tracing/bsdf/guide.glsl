// A rough, noise-free summary of a surface. The filter divides by it before it blurs, and multiplies
// by it again, so it need not be exact. It must not be zero where the surface reflects.
#include "lib/brdf.glsl"
#include "tracing/tables.glsl"

struct Guide {
  vec3 normal;
  vec3 diffuse;
  vec3 specular;
  float roughness;
  float coat;  // the albedo of a second reflection
  float coat_roughness;
  float difficulty;  // 0 where one path a pixel will do, and 1 where it takes every sample
};

Guide lobe_guide(Lobe lobe, vec3 v)
{
  vec3 color = max(lobe.color, 0.0);
  float metallic = clamp(lobe.metallic, 0.0, 1.0);
  float glass = (1.0 - metallic) * clamp(lobe.transmission, 0.0, 1.0);
  float opaque = 1.0 - metallic - glass;
  Guide it;
  it.normal = lobe.normal;
  it.roughness = clamp(lobe.roughness, 0.0, 1.0);
  float grazing = fifth_power(1.0 - clamp(dot(lobe.normal, v), 0.0, 1.0)) * (1.0 - 0.9 * it.roughness);
  float F0 = min(dielectric_F0(max(lobe.ior, 1e-3)) * max(lobe.specular, 0.0), 1.0);
  float reflected = F0 > 0.0 ? mix(F0, 1.0, grazing) : 0.0;
  it.diffuse = color * (opaque * (1.0 - 0.95 * reflected));
  it.specular = opaque * reflected + (metallic + glass) * mix(color, vec3(1.0), max(grazing, 0.01));
  it.coat = 0.0;
  it.coat_roughness = 0.0;
  it.difficulty = glass > 0.0 ? 1.0 : 0.0;
  return it;
}

Guide guide_of(Surface surface, Point point)
{
  Guide sum;
  sum.normal = point.normal * 1e-6;
  sum.diffuse = sum.specular = vec3(0.0);
  sum.roughness = sum.coat = sum.coat_roughness = 0.0;
  sum.difficulty = SHADED_LOBES > 1 ? 0.25 : 0.0;
  for (int i = 0; i < SHADED_LOBES; i++) {
    float weight = max(surface.lobes[i].weight, 0.0);
    Guide it = lobe_guide(surface.lobes[i], point.view);
    sum.normal += weight * it.normal;
    sum.diffuse += weight * it.diffuse;
    sum.specular += weight * it.specular;
    sum.roughness += weight * it.roughness * largest(it.specular);
    sum.coat += weight * it.coat;
    sum.coat_roughness += weight * it.coat * it.coat_roughness;
    sum.difficulty = max(sum.difficulty, weight > 0.0 ? it.difficulty : 0.0);
  }
  sum.normal = unit_or(sum.normal, point.normal);
  sum.roughness = largest(sum.specular) > 0.0 ? min(sum.roughness / largest(sum.specular), 1.0) : 1.0;
  sum.coat_roughness /= max(sum.coat, 1e-12);
  return sum;
}
