// A grain: the twin of `grain_alpha` in `model/gloss.py`.

// Turns `frame` so that its X lies along the grain, and stretches `alpha` along it.
void apply_grain(Lobe lobe, float amount, inout mat3 frame, inout vec2 alpha)
{
  vec3 across = unit_or(cross(frame[2], lobe.tangent), frame[1]);
  vec3 along = cross(across, frame[2]);
  float turn = TAU * lobe.anisotropy_rotation;
  along = cos(turn) * along + sin(turn) * across;
  frame = mat3(along, cross(frame[2], along), frame[2]);
  float aspect = sqrt(max(1.0 - 0.9 * amount, 1e-4));
  alpha = alpha.x > LEAST_ALPHA ? clamp(alpha * vec2(1.0 / aspect, aspect), LEAST_ALPHA, 1.0) : alpha;
}
