// Lamps and glowing meshes, with Cycles's shapes and units. `light_table.py` lays out `lights`.
#include "tracing/directions.glsl"
#include "tracing/tables.glsl"

#define SUN 0.0
#define POINT 1.0
#define SPOT 2.0
#define AREA 3.0
#define MESH 4.0

struct Light {
  float kind;
  vec3 position;
  vec3 color;  // irradiance on the axis: a sun's anywhere, the others' at a distance of 1
  float radius;  // of a sphere around it; for a sun, the sine of half its angle
  mat3 axes;  // it shines down the last one's negative
  // Spot: the cone's cosine, 1 / its soft edge. Area: half its sides, and 1 if they bound an ellipse.
  // Mesh: its first triangle's row, their number, and 1 / their area.
  vec3 form;
  int rays;  // the kinds that meet it
  float falloff;  // point and spot: 1 if soft. Area: the tangent of half its spread, or 0
  float spread_gain;
};

// A point on a light, as seen from a surface.
struct LightSample {
  vec3 direction;
  float reach;
  vec3 light;  // radiance over the density with which it was drawn
  float density;  // by solid angle, for weighing against the surface's own rays
  bool is_textured;  // `light` is yet to be multiplied by the emission at that point
};

int light_count()
{
  return int(ROW(lights, 0).x);
}

int lamp_count()
{
  return int(ROW(lights, 0).y);
}

Light light_at(int index)
{
  int row = 1 + 6 * index;
  vec4 place = ROW(lights, row);
  vec4 color = ROW(lights, row + 1);
  vec4 x = ROW(lights, row + 2);
  vec4 y = ROW(lights, row + 3);
  vec4 z = ROW(lights, row + 4);
  vec4 rest = ROW(lights, row + 5);
  Light light;
  light.kind = place.w;
  light.position = place.xyz;
  light.color = color.rgb;
  light.radius = color.w;
  light.axes = mat3(x.xyz, y.xyz, z.xyz);
  light.form = vec3(x.w, y.w, z.w);
  light.rays = int(rest.x);
  light.falloff = rest.y;
  light.spread_gain = rest.z;
  return light;
}

float area_of(Light light)
{
  return light.form.x * light.form.y * (light.form.z > 0.0 ? PI : 4.0);
}

// The share of the axis's radiance that goes along -l. `slack` widens the beam, in cosines.
float beam(Light light, vec3 l, float slack)
{
  float cosine = min(normalize(l * light.axes).z + slack, 1.0);
  if (light.kind == SPOT) {
    return smoothstep(0.0, 1.0, (cosine - light.form.x) * light.form.y);
  }
  if (light.kind == AREA && light.falloff > 0.0) {
    float slope = sqrt(1.0 - cosine * cosine) / max(cosine, 1e-6);
    return max(light.falloff - slope, 0.0) * light.spread_gain;
  }
  return 1.0;
}

// Roughly the irradiance that it gives a surface which faces it, and never 0 where the truth is not.
// w of `towards` is the sine of its angular radius.
vec3 light_estimate(Light light, vec3 position, out vec4 towards)
{
  if (light.kind == SUN) {
    towards = vec4(light.axes[2], light.radius);
    return light.color;
  }
  vec3 offset = light.position - position;
  float distance2 = max(dot(offset, offset), 1e-20);
  vec3 l = offset * inversesqrt(distance2);
  float sine = min(light.radius * inversesqrt(distance2), 1.0);
  towards = vec4(l, sine);
  float spread = mix(beam(light, l, 0.0), beam(light, l, sine), min(sine, 0.25));
  if (light.kind == AREA) {
    return light.color * (spread * max(dot(l, light.axes[2]), 0.0) / (distance2 + area_of(light) / PI));
  }
  return light.color * (spread / (distance2 + light.radius * light.radius));
}

// The mean clamped cosine over a source of some size, which sets slowly behind the horizon.
float soft_cosine(vec3 normal, vec4 towards)
{
  float cosine = dot(normal, towards.xyz);
  float risen = max(cosine + towards.w, 0.0);
  return cosine >= towards.w ? cosine : risen * risen / max(4.0 * towards.w, 1e-12);
}

// Every lamp is a flat shape: an area lamp its own, the others a disc that faces the point.
struct Emitter {
  vec3 centre;  // from the point
  mat3 axes;
  vec2 reach;
  bool is_round;
  float area;
  vec3 intensity;
};

Emitter emitter_of(Light light, vec3 position)
{
  Emitter it;
  it.centre = light.position - position;
  it.reach = vec2(light.radius);
  it.intensity = light.color;
  float radius2 = light.radius * light.radius;
  if (light.kind == SUN) {
    it.centre = light.axes[2] * sqrt(1.0 - radius2);
  }
  else if (light.kind != AREA && light.falloff == 0.0) {
    // The disc that covers the same directions as the sphere.
    float distance2 = max(dot(it.centre, it.centre), 1e-20);
    float shrink2 = max(1.0 - radius2 / distance2, 1e-4);
    it.centre *= shrink2;
    it.reach *= sqrt(shrink2);
    it.intensity *= shrink2;
  }
  it.axes = basis_around(unit_or(it.centre, vec3(0.0, 0.0, 1.0)));
  it.is_round = true;
  it.area = PI * it.reach.x * it.reach.y;
  if (light.kind == AREA) {
    it.axes = light.axes;
    it.reach = light.form.xy;
    it.is_round = light.form.z > 0.0;
    it.area = area_of(light);
  }
  return it;
}

LightSample towards_lamp(Light light, Emitter it, vec3 offset)
{
  float distance2 = max(dot(offset, offset), 1e-20);
  LightSample found;
  found.direction = offset * inversesqrt(distance2);
  found.reach = light.kind == SUN ? FAR : sqrt(distance2);
  float falloff = max(dot(found.direction, it.axes[2]), 0.0) / distance2;
  found.light = it.intensity * (falloff * beam(light, found.direction, 0.0));
  found.density = 1.0 / max(it.area * falloff, 1e-15);
  found.is_textured = false;
  return found;
}

LightSample sample_lamp(Light light, vec3 position, vec2 u)
{
  Emitter it = emitter_of(light, position);
  vec2 across = (it.is_round ? on_disc(u) : 2.0 * u - 1.0) * it.reach;
  return towards_lamp(light, it, it.centre + it.axes * vec3(across, 0.0));
}

// Its `light` is 0 where the ray passes the lamp by.
LightSample meet_lamp(Light light, vec3 origin, vec3 direction)
{
  Emitter it = emitter_of(light, origin);
  float cosine = dot(direction, it.axes[2]);
  vec3 offset = direction * (dot(it.centre, it.axes[2]) / max(cosine, 1e-9));
  vec2 across = abs(((offset - it.centre) * it.axes).xy) / max(it.reach, 1e-15);
  bool meets = it.area > 0.0 && cosine > 1e-9 && dot(offset, direction) > 0.0 &&
               (it.is_round ? dot(across, across) : max(across.x, across.y)) <= 1.0;
  LightSample found = towards_lamp(light, it, meets ? offset : direction);
  found.light *= float(meets);
  return found;
}

// A triangle is four rows: its corners, with the share of the light up to its end and its own
// share in the first two; and its emission.
LightSample sample_mesh(Light light, vec3 position, vec2 u, float pick)
{
  int low = 0;
  int high = light.kind == MESH ? int(light.form.y) - 1 : 0;
  while (low < high) {
    int middle = (low + high) >> 1;
    bool is_later = pick >= ROW(lights, int(light.form.x) + 4 * middle).w;
    low = is_later ? middle + 1 : low;
    high = is_later ? high : middle;
  }
  int row = light.kind == MESH ? int(light.form.x) + 4 * low : 0;
  vec3 a = ROW(lights, row).xyz;
  vec4 b = ROW(lights, row + 1);
  vec3 c = ROW(lights, row + 2).xyz;
  vec4 emission = ROW(lights, row + 3);
  vec3 offset = a - position + mix(b.xyz - a, c - a, u.y) * sqrt(u.x);
  float distance2 = max(dot(offset, offset), 1e-20);
  vec3 across = cross(b.xyz - a, c - a);
  LightSample found;
  found.direction = offset * inversesqrt(distance2);
  found.reach = sqrt(distance2);
  found.light = emission.rgb * (0.5 * abs(dot(across, found.direction)) / (distance2 * max(b.w, 1e-12)));
  float cosine = abs(dot(unit_or(across, found.direction), found.direction));
  found.density = light.form.z * distance2 / max(cosine, 1e-6);
  found.is_textured = emission.w > 0.0;
  return found;
}

// Veach's power heuristic: the share of a path that goes to the first of two ways to find it.
float share_of_first(float density, float other)
{
  float ratio = min(other / max(density, 1e-15), 1e15);
  return 1.0 / (1.0 + ratio * ratio);
}
