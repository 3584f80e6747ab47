// Subsurface scattering as a walk of two steps: one in, of exponential length, and one out.
// Like diffusion's (Jensen and others 2001), its profile has a sharp peak and a tail of 1 / r^3, and
// light crosses parts that are thinner than the first step. No light is lost on the way, so the
// surface keeps its colour. It runs where the material does, since it sends rays.
#include "tracing/directions.glsl"

// The first step's mean length, in radii. Light wanders further in a pale medium.
vec3 subsurface_depth(vec3 color)
{
  return 0.5 + 1.0 * color;
}

// Moves the hit to where a diffuse path leaves the object. It stays if the mesh is open there.
void walk_below(inout Lobe lobe, inout Point point)
{
  vec2 picks = random_pair(interaction.sample_index, 10);
  if (picks.x >= lobe.subsurface || point.facing < 0.0) {
    return;
  }
  vec3 means = max(lobe.subsurface_radius * subsurface_depth(clamp(lobe.color, 0.0, 1.0)), 4.0 * interaction.error);
  float mean = means[min(int(3.0 * picks.x / min(lobe.subsurface, 1.0)), 2)];
  float depth = -mean * log(max(1.0 - picks.y, 1e-7));
  vec3 origin = interaction.position;
  vec3 direction = cosine_direction(-point.face_normal, random_pair(interaction.sample_index, 11));
  float nearest = interaction.error / max(-dot(direction, point.face_normal), 0.01);
  vec3 pdfs = vec3(1.0);
  Hit hit;
  for (int leg = 0; leg < 2; leg++) {
    hit = intersect(origin, direction, nearest, leg == 0 ? depth : FAR, RAY_KINDS, false, 0.0, interaction.instance);
    if (leg == 0) {
      pdfs = hit.instance >= 0 ? exp(-hit.t / means) : exp(-depth / means) / means;
    }
    if (hit.instance >= 0) {
      break;
    }
    origin += direction * depth;
    direction = cosine_direction(point.face_normal, random_pair(interaction.sample_index, 12));
    nearest = 0.0;
  }
  // The depth was drawn for one channel, and serves all three by the balance heuristic.
  lobe.color *= pdfs / max(dot(pdfs, vec3(1.0 / 3.0)), 1e-30);
  if (hit.instance >= 0) {
    Interaction there = interaction_of(hit);
    vec3 own = cross(there.corners[1] - there.corners[0], there.corners[2] - there.corners[0]);
    vec3 outward = unit_or(there.placement.to_object * unit_or(own, direction), direction);
    float side = dot(outward, direction) < 0.0 ? -1.0 : 1.0;
    // What a normal map adds at the entry goes along.
    vec3 smooth_normal = unit_or(there.normals * there.weights * side, outward * side);
    lobe.normal = unit_or(smooth_normal + lobe.normal - point.normal, smooth_normal);
    point.face_normal = outward * side;
    interaction.position = there.position;
    interaction.error *= 2.0;
  }
}
