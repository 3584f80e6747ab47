// Light that the subject bounces. Textures hold it in the unit `shadows.cards.z`.

#define BRIGHTEST_BOUNCE 30.0  // units: a ray is too rare a sample of anything brighter

// What hides a point is taken to be lit as the point is, so the bounces are a geometric series.
vec3 with_bounces(vec3 light, vec3 albedo, float blocked)
{
  return light / (1.0 - min(albedo * blocked, 0.9));
}

// The cards are too coarse to tell a thin wall's sides apart, so what is shut in takes nothing from them.
// `seen` and `ground` are as `visibility/resolve.frag` writes them.
float trust_in_cards(vec4 seen, float ground)
{
  return clamp(20.0 * (dot(seen.rgb, vec3(1.0 / 3.0)) + min(ground, 1.0 - seen.a)) - 0.3, 0.0, 1.0);
}

// The blockers' mean radiance: what rays `found`, as far as enough of them hit.
vec3 found_or_guessed(vec4 found, vec3 guess, float blocked)
{
  // The cards miss small hollows, whose walls are about as much darker as the point is.
  float dimmed = min((1.0 - blocked) / max(1.0 - found.a, 0.01), 1.0);
  float doubt = max(0.8 * blocked - found.a, 0.0) + 0.002;
  return (found.rgb * (shadows.cards.z * dimmed) + guess * doubt) / (found.a + doubt);
}

vec3 in_units(vec3 light)
{
  return clamp(light / shadows.cards.z, 0.0, BRIGHTEST_BOUNCE);
}
