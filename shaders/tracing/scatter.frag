// One vertex of each path: draws a point on a light, and the direction in which to go on.
#include "tracing/bsdf/bsdf.glsl"
#include "tracing/lights.glsl"
#include "tracing/random.glsl"
#include "tracing/world.glsl"

// As `Outcome` in `render/tracing/paths.py`.
#define GOES_ON 1
#define PASSES_BACKS 2
#define PASSES_FRONTS 4
#define TEXTURED 8
#define UNSHADOWED 16

#define WORLD_CANDIDATES 4
// As Cycles's Filter Glossy at its default: caustics are blurred, or they would be specks.
#define CAUSTIC_ROUGHNESS 0.67
#define LIGHT_MARGIN 1e-3  // of the distance: a shadow ray stops short of its light

#define extra_row(row) texelFetch(extras, ivec2(gl_FragCoord.xy) + ivec2(row * SLOT_WIDTH, 0), 0)

Lobe lobe_at(int slot)
{
  vec4 normal = SLOT(surface_1, slot);
  vec4 color = SLOT(surface_3, slot);
  vec4 rest = SLOT(surface_4, slot);
  Lobe lobe;
  lobe.normal = normal.xyz;
  lobe.roughness = normal.w;
  lobe.color = color.rgb;
  lobe.metallic = color.w;
  lobe.ior = rest.x;
  lobe.specular = rest.y;
  lobe.transmission = rest.z;
  lobe.weight = rest.w;
  READ_EXTRAS
  return lobe;
}

// How much a part cares for light from a source. It is 0 only where none can be scattered.
float interest(Bsdf bsdf, int part, vec4 towards)
{
  if (bsdf.is_two_sided) {
    return 1.0;
  }
  float cosine = soft_cosine(bsdf.normal, towards);
  if (part != PART_SPECULAR) {
    return cosine;
  }
  float alpha = min(max(bsdf.alpha.x, bsdf.alpha.y) + 0.5 * towards.w + 0.02, 1.0);
  float sin2 = half_vector(vec3(0.0, 0.0, 1.0), bsdf.v, towards.xyz * bsdf.frame).w;
  return max(cosine, soft_cosine(bsdf.frame[2], towards)) * (0.05 + D_GGX(sin2, sqrt(alpha)));
}

// Takes the newest of a stream with its share of `total`, and stretches `pick` for the next.
bool takes(float weight, inout float total, inout float pick)
{
  total += weight;
  float share = total > 0.0 ? weight / total : 0.0;
  bool taken = pick < share;
  pick = min(taken ? pick / share : (pick - share) / max(1.0 - share, 1e-9), 0.999999);
  return taken;
}

// Resamples a few of the bright directions (Talbot and others 2005). `unshadowed` is the luminance
// of irradiance / pi that this one sample estimates.
LightSample sample_world(Bsdf bsdf, int part, vec2 u, float pick, out float unshadowed)
{
  LightSample found;
  found.direction = bsdf.normal;
  float total = 0.0;
  float chosen = 1.0;
  for (int i = 0; i < WORLD_CANDIDATES; i++) {
    vec3 direction = world_direction(vec2(u.x, (u.y + float(i)) / float(WORLD_CANDIDATES)));
    float weight = interest(bsdf, part, vec4(direction, 0.0));
    if (takes(weight, total, pick)) {
      found.direction = direction;
      chosen = weight;
    }
  }
  float dim_share;
  vec4 sky = world_radiance(found.direction, dim_share);
  float stored = luminance(world_level(found.direction, 0));
  found.light = sky.rgb * (world.shape.w / max(stored, 1e-20) * total / (float(WORLD_CANDIDATES) * chosen));
  found.reach = FAR;
  found.density = sky.w;
  found.is_textured = false;
  unshadowed = luminance(found.light) * max(dot(bsdf.normal, found.direction), 0.0) / PI;
  return found;
}

void main()
{
  int slot = this_slot();
  if (is_outside_span(slot)) {
    discard;
  }
  vec4 job = ROW(queue, slot);  // the hit, its ray, the `Part`, and bits to add to the path
  int part = int(job.z);
  vec4 origin = SLOT(origins, int(job.y));
  vec4 ray = SLOT(directions, int(job.y));
  vec4 state = SLOT(states, int(job.y));
  int kind = int(state.w) | (int(job.w) & CATCHER);
  origin.w *= (int(job.w) & THINNED) != 0 ? 0.25 : 1.0;
  vec4 position = SLOT(surface_0, slot);
  vec4 face = SLOT(surface_2, slot);
  Lobe lobe = lobe_at(slot);
  vec3 view = -normalize(ray.xyz);
  float reach = distance(position.xyz, origin.xyz);
  float least_roughness = (kind & PATH_SCATTERED) != 0 ? CAUSTIC_ROUGHNESS : 0.0;
  Bsdf bsdf = bsdf_of(lobe, view, face.xyz, face.w, least_roughness, reach);
  // A bright reflection that one path in 25 finds would be specks.
  bsdf.least_reflected = part == PART_SPECULAR ? 0.125 : 0.0;
  vec3 throughput = state.rgb * abs(lobe.weight);
  vec2 parts = vec2(part != PART_SPECULAR, part != PART_DIFFUSE);
  vec2 chances = parts * vec2(largest(bsdf.diffuse), largest(bsdf.specular));
  chances /= max(chances.x + chances.y, 1e-20);

  // A light, in proportion to what each is likely to give.
  vec2 picks = random_pair(origin.w, 2);
  float light_pick = picks.x;
  vec2 u = random_pair(origin.w, 3);
  float world_guide = luminance(world_bright_guide(bsdf.normal));
  float total = PI * (bsdf.is_two_sided || part == PART_SPECULAR ? world_bright_mean() : world_guide);
  float weight = total;
  int chosen = -1;
  for (int index = 0; index < light_count(); index++) {
    vec4 towards;
    float light = luminance(abs(light_estimate(light_at(index), position.xyz, towards)));
    light *= interest(bsdf, part, towards);
    if (takes(light, total, light_pick)) {
      chosen = index;
      weight = light;
    }
  }
  float unshadowed;
  LightSample aim = sample_world(bsdf, part, u, picks.y, unshadowed);
  // Its mean is 1, and dividing by it cancels the noise of the world's light (Heitz and others 2018).
  float luck = part == PART_DIFFUSE && world_guide > 0.0 && !bsdf.is_two_sided ?
                   (unshadowed + 0.02 * world_bright_mean()) / world_guide :
                   1.0;
  int rays = RAY_KINDS;
#ifdef HAS_LIGHTS
  if (chosen >= 0) {
    Light light = light_at(chosen);
    aim = sample_lamp(light, position.xyz, u);
    if (light.kind == MESH) {
      aim = sample_mesh(light, position.xyz, u, picks.y);
    }
    rays = light.rays;
    luck = 1.0;
  }
#endif
  bool casts_shadow = (rays & RAY_SHADOW) != 0;
  vec4 broad = diffuse_part(bsdf, aim.direction) * float((rays & RAY_DIFFUSE) != 0);
  vec4 sharp = specular_part(bsdf, aim.direction);
  float side = dot(face.xyz, aim.direction);
  sharp *= float((rays & (side < 0.0 && bsdf.is_two_sided ? RAY_TRANSMISSION : RAY_GLOSSY)) != 0);
  vec2 rivals = chances * vec2(chosen < 0 ? 0.0 : broad.w, sharp.w) * float(casts_shadow);
  vec3 scattered = parts.x * broad.rgb * share_of_first(aim.density, rivals.x) +
                   parts.y * sharp.rgb * share_of_first(aim.density, rivals.y) * float(!is_mirror(bsdf));
  vec3 direct = weight > 0.0 ? throughput * scattered * aim.light * (total / weight) : vec3(0.0);
  int outcome = (aim.is_textured ? TEXTURED : 0) | (casts_shadow ? 0 : UNSHADOWED);
  // Where smooth shading lights a facet that faces away, the mesh must not shade itself.
  if (side < 0.0 && dot(bsdf.normal, aim.direction) > 0.0) {
    outcome |= face.w > 0.0 ? PASSES_BACKS : PASSES_FRONTS;
  }
  float margin = max(LIGHT_MARGIN * aim.reach, 4.0 * position.w);
  out_shadow = vec4(aim.direction * (position.w / max(abs(side), 0.01)),
                    aim.reach + (aim.is_textured ? margin : -margin));

  // The next ray.
  vec2 turns = random_pair(origin.w, 4);
  u = random_pair(origin.w, 5);
  bool is_diffuse = turns.x < chances.x;
  float pick = is_diffuse ? turns.x / chances.x : (turns.x - chances.x) / max(chances.y, 1e-9);
  vec3 l = is_diffuse ? sample_diffuse(bsdf, u, pick) : sample_specular(bsdf, u, pick);
  vec4 found = is_diffuse ? diffuse_part(bsdf, l) : specular_part(bsdf, l);
  float density = found.w * (is_diffuse ? chances.x : chances.y);
  side = dot(face.xyz, l);
  bool is_through = bsdf.is_two_sided && dot(is_diffuse ? bsdf.normal : bsdf.frame[2], l) < 0.0;
  bool is_valid = density > 1e-20 && (is_through ? side < 0.0 : side > 0.0);
  vec3 onward = is_valid ? throughput * found.rgb / density : vec3(0.0);
  bool is_singular = !is_diffuse && is_mirror(bsdf);
  int next = (kind & ~(RAY_KINDS | PATH_SINGULAR)) + PATH_BOUNCE;
  next |= is_through ? RAY_TRANSMISSION : is_diffuse ? RAY_DIFFUSE : RAY_GLOSSY;
  next |= is_diffuse ? PATH_SCATTERED : is_singular ? PATH_SINGULAR : 0;
  out_origin = vec4(position.xyz, origin.w);
  out_direction = vec4(l * (position.w / max(abs(side), 0.01)), is_singular ? FAR : is_diffuse ? -density : density);
  if (lobe.weight < 0.0) {
    // Straight on, as the same ray.
    out_origin = origin;
    out_direction = vec4(-view * (reach * 1.000002 + position.w / max(dot(face.xyz, view), 0.01)), ray.w);
    onward = throughput * lobe.color;
    direct = vec3(0.0);
    next = kind;
  }
  // Russian roulette, from the second surface on.
  float survival = part == PART_BOTH ? min(sqrt(largest(onward)), 1.0) : float(largest(onward) > 0.0);
  bool goes_on = turns.y < survival && next < (MAX_BOUNCES + 1) * PATH_BOUNCE;
  out_state = vec4(onward / max(survival, 1e-9), float(next));
  out_direct = vec4(direct, float(outcome | (goes_on ? GOES_ON : 0)));
  // At the second surface, w is a number that changes where a mirror's picture does.
  // It weighs the colours unlike luminance, which the filter compares anyway.
  float signature = dot(lobe.color, vec3(0.6, 0.6, -0.2)) + dot(lobe.normal, vec3(0.3, 0.2, 0.4)) + 1.0;
  // At the first, the guide has the glow, and x is the angle that the light spans.
  out_glow = part == PART_BOTH ? vec4(state.rgb * SLOT(surface_5, slot).rgb, signature) :
                                 vec4(inversesqrt(clamp(aim.density, 1.0, 1e12)), 0.0, 0.0, luck);
}
