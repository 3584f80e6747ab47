// Where a roughness lies among the maps of an exact bake. The twin of ibl/ladder.py.

vec4 ladder_climb(vec4 r)
{
  vec4 tail = r * r * r * sqrt(r);
  return tail / (tail + 0.35);
}

// How much of four gaps lies below `climb`. The compiler folds all but the clamp.
float ladder_passed(float climb, vec4 rungs, float next)
{
  vec4 below = ladder_climb(rungs);
  vec4 above = ladder_climb(vec4(rungs.yzw, next));
  return dot(clamp((climb - below) * (1.0 / (above - below)), 0.0, 1.0), vec4(1.0));
}

// The index of the rung below, plus the share of the one above.
float ladder_rank(float roughness)
{
  float climb = ladder_climb(vec4(roughness)).x;
  return ladder_passed(climb, vec4(0.0, 0.07, 0.1, 0.125), 0.16) +
         ladder_passed(climb, vec4(0.16, 0.2, 0.23, 0.265), 0.3) +
         ladder_passed(climb, vec4(0.3, 0.33, 0.365, 0.4), 0.45) +
         ladder_passed(climb, vec4(0.45, 0.5, 0.55, 0.6), 0.65) +
         ladder_passed(climb, vec4(0.65, 0.72, 0.8, 0.9), 1.0);
}
