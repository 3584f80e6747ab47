// Chooses lights, and points on them, for next-event estimation.
#include "tracing/bvh.glsl"
#include "tracing/lights.glsl"
#include "tracing/world.glsl"

#define MESH_CANDIDATES 4
#define R2_STEP vec2(0.7548777, 0.5698403)  // of Roberts's even sequence in the plane
#define HIDDEN_SIDE 0.05  // how much a triangle's back counts beside its front

// How much a path cares for light from a source. It is 0 only where none can be scattered.
// `shares` are those of the diffuse and of the specular part.
float importance(Bsdf bsdf, vec2 shares, vec4 towards)
{
  float cosine = soft_cosine(bsdf.normal, towards);
  float alpha = min(max(bsdf.alpha.x, bsdf.alpha.y) + 0.5 * towards.w + 0.02, 1.0);
  vec3 l = towards.xyz * bsdf.frame;
  vec3 h = bsdf.v + l;
  float sin2 = h.z > 0.0 ? dot(h.xy, h.xy) / max(dot(h, h), 1e-20) : 1.0;
  float spread = sin2 + (1.0 - sin2) * alpha * alpha;
  float above = max(cosine, soft_cosine(bsdf.frame[2], towards));
  // Pi times the BSDF and its cosine, roughly.
  float glossy = above * (0.02 + alpha * alpha / (4.0 * spread * spread * (above + alpha) * max(bsdf.v.z, alpha)));
  return bsdf.is_two_sided ? 1.0 : shares.x * cosine + shares.y * glossy;
}

// Weighted reservoir sampling, in four lanes: 1 where the newest is taken. It stretches the picks
// to serve again.
vec4 takes(float weight, inout float total, inout vec4 picks)
{
  total += weight;
  float share = total > 0.0 ? weight / total : 0.0;
  vec4 taken = 1.0 - step(vec4(share), picks);
  picks = min(mix((picks - share) / max(1.0 - share, 1e-9), picks / max(share, 1e-30), greaterThan(taken, vec4(0.0))), 0.999999);
  return taken;
}

// Resampled importance sampling among a few bright directions (Talbot and others 2005).
// `resampling` is the factor in its light that comes of that choice.
LightSample sample_world(Bsdf bsdf, vec2 shares, vec2 u, float pick, out float resampling)
{
  LightSample found;
  found.direction = bsdf.normal;
  float total = 0.0;
  float chosen = 1.0;
  vec4 picks = vec4(pick);
  int candidates = world_candidates(is_glossy(bsdf, shares));
  int i = 0;
  do {
    vec2 at = vec2(u.x, (u.y + float(i)) / float(candidates));
    vec3 direction = world.rotation * world_samples(ivec2(at * float(WORLD_SAMPLES_ACROSS))).xyz;
    float weight = importance(bsdf, shares, vec4(direction, 0.0));
    if (takes(weight, total, picks).x > 0.0) {
      found.direction = direction;
      chosen = weight;
    }
  } while (++i < candidates);
  vec3 stored = world_stored(found.direction, world.radiance);
  resampling = total / (float(candidates) * chosen);
  found.light = stored * world.color * (world.bright_integral / max(luminance(stored), 1e-20) * resampling);
  found.t = FAR;
  found.cosine = 1.0;
  found.pdf = world_pdf(stored, is_glossy(bsdf, shares));
  return found;
}

// By binary search of the cdf. `picks` holds the first of them, and their number.
Pick pick_among(ivec2 picks, float u)
{
  int low = load_scene_header(scene, 0).first_pick + picks.x;
  int high = low + picks.y - 1;
  if (low < high) {
    do {
      int middle = (low + high) >> 1;
      bool is_later = u >= load_pick(scene, middle).cdf;
      low = is_later ? middle + 1 : low;
      high = is_later ? high : middle;
    } while (low < high);
  }
  return load_pick(scene, low);
}

// An instance by its power, a triangle of that likewise, and a point in it.
// The `emitter`'s program is not negative if its material has yet to give the emission there.
// The cosine is negative on a triangle's back.
LightSample point_on_mesh(Light light, vec3 position, vec2 u, vec2 picks, out Hit emitter)
{
  Pick instance = pick_among(light.instances, picks.x);
  Placement placed = placement_of(light.kind == MESH_LIGHT ? instance.item : 0);
  Pick triangle = pick_among(light.kind == MESH_LIGHT ? placed.emissive_triangles : ivec2(0), picks.y);
  emitter.instance = instance.item;
  emitter.triangle = light.kind == MESH_LIGHT ? triangle.item : 0;
  emitter.uv = sqrt(u.x) * vec2(1.0 - u.y, u.y);
  emitter.t = 0.0;
  MeshPart part = part_of(placed, emitter.triangle);
  emitter.program = part.has_textured_emission ? part.program : NO_HIT_MISS;
  mat3 corners = transpose(placed.to_world) * corners_of(placed, emitter.triangle);
  vec3 ab = corners[1] - corners[0];
  vec3 ac = corners[2] - corners[0];
  vec3 offset = (placed.location - position) + (corners[0] + ab * emitter.uv.x + ac * emitter.uv.y);
  float distance2 = max(dot(offset, offset), 1e-20);
  vec3 across = cross(ab, ac);
  LightSample found;
  found.direction = offset * inversesqrt(distance2);
  found.cosine = abs(dot(unit_or(across, found.direction), found.direction));
  // Its corners may be rounded more coarsely than the point is.
  found.t = sqrt(distance2) - 1e-6 * largest(abs(corners[0]) + abs(placed.location)) / max(found.cosine, 0.01);
  found.light = part.emission * (0.5 * abs(dot(across, found.direction)) / (distance2 * max(instance.pmf * triangle.pmf, 1e-20)));
  found.pdf = distance2 / max(light.area * found.cosine, 1e-20);
  found.cosine *= dot(across, found.direction) * determinant(placed.to_world) > 0.0 ? -1.0 : 1.0;
  return found;
}

// Resamples a few points, as the parts of a long light differ much, and a solid hides its far side.
LightSample sample_mesh(Bsdf bsdf, vec2 shares, Light light, vec3 position, vec2 u, vec2 more, out Hit emitter)
{
  LightSample found;
  float total = 0.0;
  float chosen = 1.0;
  vec4 picks = vec4(more.x);
  float of_instances = float(int(hashed(floatBitsToUint(more.x)) >> 8u)) / 16777216.0;
  int i = 0;
  do {
    Hit its_emitter;
    // Stratifying both would tie each instance to one part of its triangles.
    vec2 its_picks = vec2(of_instances, (more.y + float(i)) / float(MESH_CANDIDATES));
    of_instances = fract(of_instances + 1.0 / float(MESH_CANDIDATES));
    LightSample candidate = point_on_mesh(light, position, fract(u + float(i) * R2_STEP), its_picks, its_emitter);
    float weight = luminance(abs(candidate.light)) * importance(bsdf, shares, vec4(candidate.direction, 0.0));
    weight *= candidate.cosine < 0.0 ? HIDDEN_SIDE : 1.0;
    if (takes(weight, total, picks).x > 0.0 || i == 0) {
      found = candidate;
      emitter = its_emitter;
      chosen = weight;
    }
  } while (++i < MESH_CANDIDATES);
  found.light *= total / max(float(MESH_CANDIDATES) * chosen, 1e-30);
  found.cosine = abs(found.cosine);
  return found;
}
