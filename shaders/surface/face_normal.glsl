// The triangle's own normal, on either side.
vec3 face_normal_of(vec3 position, vec3 fallback)
{
  vec3 across = cross(normalize(dFdx(position)), normalize(dFdy(position)));
  return dot(across, across) > 1e-20 ? normalize(across) : fallback;
}
