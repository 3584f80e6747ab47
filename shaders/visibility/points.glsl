// A receiver's point is its place, and its normal in w as three bytes. Where there is none, w is -1.

vec4 packed_point(vec3 place, vec3 normal)
{
  return vec4(place, dot(round(normal * 127.0) + 127.0, vec3(65536.0, 256.0, 1.0)));
}

vec3 normal_of(vec4 point)
{
  vec3 wholes = floor(point.w * vec3(1.0 / 65536.0, 1.0 / 256.0, 1.0));
  return (wholes - vec3(0.0, wholes.xy) * 256.0) / 127.0 - 1.0;
}

// From 0 to 1: whether `other` lies on the same surface. `slack` is how far off its plane it may.
float same_surface(vec3 place, vec3 normal, vec4 other, float slack)
{
  float off = dot(other.xyz - place, normal) / slack;
  float alike = clamp(dot(normal, normal_of(other)), 0.0, 1.0);
  alike *= alike;
  float near = 1.0 / (1.0 + off * off);
  return other.w < 0.0 ? 0.0 : (alike * alike + 1e-3) * near * near;
}
