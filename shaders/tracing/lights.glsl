// Lamps and emissive meshes, with Cycles's shapes and units.
#include "tracing/directions.glsl"

#define ALL_AROUND 2.0  // in place of the sine of a light's angular radius, from within it

// A point on a light, as seen from a surface.
struct LightSample {
  vec3 direction;
  float t;
  float cosine;  // at the light
  vec3 light;  // radiance over the pdf with which it was drawn
  float pdf;  // by solid angle, as MIS takes it
};

Light light_at(int index)
{
  int row = load_scene_header(scene, 0).first_light + LIGHT_ROWS * index;
  return load_light(scene, row);
}

// The share of the axis's radiance that goes along -l. `slack` is the sine of an angle by which
// the beam is widened.
float beam(Light light, vec3 l, float slack)
{
  float cosine = min(normalize(l * light.axes).z, 1.0);
  float within = sqrt(max(1.0 - slack * slack, 0.0));
  cosine = cosine >= within ? 1.0 : min(cosine * within + sqrt(max(1.0 - cosine * cosine, 0.0)) * slack, 1.0);
  if (light.kind == LAMP_KIND_SPOT) {
    return smoothstep(0.0, 1.0, (cosine - light.spot_cosine) * light.spot_sharpness);
  }
  if (light.spread_slope > 0.0) {
    float slope = sqrt(1.0 - cosine * cosine) / max(cosine, 1e-6);
    return max(light.spread_slope - slope, 0.0) * light.spread_gain;
  }
  return 1.0;
}

// Roughly the size of the irradiance that it gives a surface which faces it, and never 0 where the
// truth is not. w of `towards` is the sine of its angular radius.
vec3 light_estimate(Light light, vec3 position, out vec4 towards)
{
  if (light.kind == LAMP_KIND_SUN) {
    towards = vec4(light.axes[2], light.radius);
    return abs(light.color);
  }
  vec3 offset = light.position - position;
  float distance2 = max(dot(offset, offset), 1e-20);
  vec3 l = offset * inversesqrt(distance2);
  float radius2 = light.radius * light.radius;
  float sine = light.is_sphere && distance2 < radius2 ? ALL_AROUND : min(light.radius * inversesqrt(distance2), 1.0);
  towards = vec4(l, sine);
  float spread = sine > 1.0 ? 1.0 : mix(beam(light, l, 0.0), beam(light, l, sine), min(sine, 0.25));
  if (light.kind == LAMP_KIND_AREA) {
    return abs(light.color) * (spread * max(dot(l, light.axes[2]), 0.0) / (distance2 + light.area / PI));
  }
  return abs(light.color) * (spread / (light.is_sphere ? max(distance2, radius2) : distance2 + radius2));
}

// The mean clamped cosine over a source of some size, which sets slowly behind the horizon.
float soft_cosine(vec3 normal, vec4 towards)
{
  float cosine = dot(normal, towards.xyz);
  float risen = max(cosine + towards.w, 0.0);
  return towards.w > 1.0 ? 1.0 : cosine >= towards.w ? cosine : risen * risen / max(4.0 * towards.w, 1e-12);
}

// A lamp that is not a sphere is flat: an area lamp's own shape, or a disc that faces the point.
struct FlatLamp {
  vec3 centre;  // from the point
  mat3 axes;
};

FlatLamp flat_lamp(Light light, vec3 position)
{
  FlatLamp it;
  it.centre = light.kind == LAMP_KIND_SUN ? light.axes[2] * sqrt(1.0 - light.radius * light.radius) : light.position - position;
  it.axes = basis_around(unit_or(it.centre, vec3(0.0, 0.0, 1.0)));
  if (light.kind == LAMP_KIND_AREA) {
    it.axes = light.axes;
  }
  return it;
}

// 1 - the cosine of the cone that a sphere fills.
float cone_depth(Light light, vec3 centre)
{
  float sine2 = light.radius * light.radius / max(dot(centre, centre), 1e-30);
  return sine2 < 1.0 ? sine2 / (1.0 + sqrt(max(1.0 - sine2, 0.0))) : 2.0;
}

// `t` is the distance to its plane, if it is flat.
LightSample towards_lamp(Light light, FlatLamp lamp, vec3 direction, float t)
{
  LightSample found;
  found.direction = direction;
  found.t = light.kind == LAMP_KIND_SUN ? FAR : t;
  found.cosine = max(dot(direction, lamp.axes[2]), 0.0);
  float solid_angle_per_area = found.cosine / max(t * t, 1e-20);
  float share = beam(light, direction, 0.0);
  if (light.is_sphere) {
    float depth = cone_depth(light, lamp.centre);
    float along = dot(lamp.centre, direction);
    vec3 aside = lamp.centre - along * direction;
    float half_chord = sqrt(max(light.radius * light.radius - dot(aside, aside), 0.0));
    found.t = depth > 1.0 ? along + half_chord : along - half_chord;
    found.cosine = 1.0;
    solid_angle_per_area = TAU * depth / light.area;
    // Within a spot, Cycles has no cone, and loses half of what comes from the nearer side.
    share = depth <= 1.0 ? share : light.kind == LAMP_KIND_SPOT && along < 0.0 ? 0.5 : 1.0;
  }
  found.light = light.color * (solid_angle_per_area * share);
  found.pdf = 1.0 / max(light.area * solid_angle_per_area, 1e-15);
  return found;
}

LightSample sample_lamp(Light light, vec3 position, vec2 u)
{
  FlatLamp lamp = flat_lamp(light, position);
  vec3 offset = lamp.centre + lamp.axes * vec3((light.is_round ? on_disc(u) : 2.0 * u - 1.0) * light.half_sides, 0.0);
  if (light.is_sphere) {
    float depth = cone_depth(light, lamp.centre);
    offset = lamp.axes * vec3(on_disc(u) * sqrt(depth * (2.0 - u.x * depth)), 1.0 - u.x * depth);
  }
  return towards_lamp(light, lamp, unit_or(offset, lamp.axes[2]), length(offset));
}

// Its `light` is 0 where the ray passes the lamp by.
LightSample hit_lamp(Light light, vec3 origin, vec3 direction)
{
  FlatLamp lamp = flat_lamp(light, origin);
  float cosine = dot(direction, lamp.axes[2]);
  float t = dot(lamp.centre, lamp.axes[2]) / max(cosine, 1e-9);
  vec2 across = abs(((direction * t - lamp.centre) * lamp.axes).xy) / max(light.half_sides, 1e-15);
  bool hits = cosine > 1e-9 && t > 0.0 && (light.is_round ? dot(across, across) : max(across.x, across.y)) <= 1.0;
  if (light.is_sphere) {
    vec3 apart = direction - lamp.axes[2];
    hits = 0.5 * dot(apart, apart) <= cone_depth(light, lamp.centre);
  }
  hits = hits && light.area > 0.0;
  LightSample found = towards_lamp(light, lamp, direction, hits ? t : 1.0);
  found.light *= float(hits);
  return found;
}
