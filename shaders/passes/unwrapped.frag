// A material as the plain maps of glTF, drawn in texture space: see `render/passes/unwrapped.py`.
#include "surface/face_normal.glsl"
#include "surface/response.glsl"

// As `Map` there.
#define MAP_COLOR 0
#define MAP_SURFACE 1
#define MAP_NORMAL 2
#define MAP_EMISSION 3

// OCCT fades reflections by alpha too, so clearer glass than this would vanish.
#define LEAST_GLASS_ALPHA 0.25

// In the frame that OCCT builds from screen derivatives, whose bitangent mirrored UVs turn round.
vec3 in_occt_frame(vec3 bent, vec3 n)
{
  vec3 step_x = dFdx(from_eye);
  vec3 step_y = dFdy(from_eye);
  vec3 up = step_y * dFdx(place.x) - step_x * dFdy(place.x);
  up *= sign(dot(face_normal_of(from_eye, n), n)) / max(length(step_x) + length(step_y), 1e-30);
  up -= n * dot(n, up);
  if (dot(up, up) < 1e-30 || dot(bent, bent) < 1e-20) {
    return vec3(0.0, 0.0, 1.0);
  }
  up = normalize(up);
  return normalize(bent) * mat3(cross(up, n), up, n);
}

vec3 encoded(vec3 radiance)
{
  vec3 c = clamp(mat3(push_to_rec709) * radiance, 0.0, 1.0);
  return mix(12.92 * c, 1.055 * pow(max(c, 1e-6), vec3(1.0 / 2.4)) - 0.055, step(0.0031308, c));
}

void main()
{
  Point point;
  point.from_eye = from_eye;
  point.position = from_eye + frame.eye.xyz;
  point.normal = dot(world_normal, world_normal) > 1e-20 ? normalize(world_normal) : vec3(0.0, 0.0, 1.0);
  point.view = point.normal;
  point.facing = 1.0;
  vec3 across = face_normal_of(from_eye, point.normal);
  point.face_normal = dot(across, point.normal) < 0.0 ? -across : across;
  Surface surface = material(point);

  // One lobe stands for all, with their weighted means.
  float weight = 0.0;
  float metallic = 0.0;
  float roughness = 0.0;
  float glass = 0.0;
  vec3 color = vec3(0.0);
  vec3 bent = vec3(0.0);
  for (int i = 0; i < SHADED_LOBES; i++) {
    Lobe lobe = surface.lobes[i];
    float metal = clamp(lobe.metallic, 0.0, 1.0);
    weight += lobe.weight;
    metallic += lobe.weight * metal;
    roughness += lobe.weight * lobe.roughness;
    glass += lobe.weight * (1.0 - metal) * clamp(lobe.transmission, 0.0, 1.0);
    color += lobe.weight * lobe.color;
    bent += lobe.weight * lobe.normal;
  }
  // A black, rough metal reflects nothing.
  metallic = weight > 1e-6 ? metallic / weight : 1.0;
  roughness = weight > 1e-6 ? roughness / weight : 1.0;

  float alpha = max(opacity_of(transmittance(surface, point.view)), LEAST_GLASS_ALPHA * glass);
#ifdef CUTOUT
  alpha = step(0.5, alpha);
#endif
  // `color` is faded by alpha already. OCCT fades diffuse light twice more, and a metal not at all.
  float fade = max(alpha, 1e-3);
  color /= mix(fade * fade, fade, max(metallic, min(glass, 1.0)));
  color /= max(max(color.r, color.g), max(color.b, 1.0));
  metallic *= step(0.02, alpha);  // or it would stay opaque where nothing is

  vec3 normal = in_occt_frame(bent, point.normal);
  out_color = vec4(1.0);
  if (push_draw_state.z == MAP_COLOR) {
    out_color = vec4(encoded(color), alpha);
  }
  else if (push_draw_state.z == MAP_SURFACE) {
    out_color.rgb = clamp(vec3(surface.occlusion, roughness, metallic), 0.0, 1.0);
  }
  else if (push_draw_state.z == MAP_NORMAL) {
    out_color.rgb = clamp(0.5 * normal + 0.5, 0.0, 1.0);
  }
  else if (push_draw_state.z == MAP_EMISSION) {
    out_color.rgb = encoded(surface.emission / mix(fade, 1.0, metallic));
  }
}
