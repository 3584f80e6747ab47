#define SUN float(LAMP_KIND_SUN)
#define POINT float(LAMP_KIND_POINT)
#define SPOT float(LAMP_KIND_SPOT)
#define AREA float(LAMP_KIND_AREA)

// Of the angle from the lamp's axis to a point that sees the lamp along `l`.
float lamp_cosine(Lamp lamp, vec3 l)
{
  // The axes carry the object's inverse scale, which makes a spot's cone elliptic.
  vec3 local = vec3(dot(l, lamp.axis_x.xyz), dot(l, lamp.axis_y.xyz), dot(l, lamp.axis_z.xyz));
  return normalize(local).z;
}

// 0 on a spot's rim, and 1 where its soft edge ends.
float spot_depth(Lamp lamp, vec3 l)
{
  return clamp((lamp_cosine(lamp, l) - lamp.axis_x.w) * lamp.axis_y.w, 0.0, 1.0);
}
