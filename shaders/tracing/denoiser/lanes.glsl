// Each signal times its own factor.
mat4 by_lane(mat4 signals, vec4 factors)
{
  return mat4(signals[0] * factors.x, signals[1] * factors.y, signals[2] * factors.z, signals[3] * factors.w);
}
