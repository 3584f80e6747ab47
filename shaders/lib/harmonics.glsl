// Irradiance / pi from nine coefficients into which `render/lights/world.py` has folded every constant,
// and the world's rotation.
vec3 harmonics_at(vec3 n)
{
  return sky.harmonics[0].rgb + sky.harmonics[1].rgb * n.y + sky.harmonics[2].rgb * n.z +
         sky.harmonics[3].rgb * n.x + sky.harmonics[4].rgb * (n.x * n.y) +
         sky.harmonics[5].rgb * (n.y * n.z) + sky.harmonics[6].rgb * (3.0 * n.z * n.z - 1.0) +
         sky.harmonics[7].rgb * (n.x * n.z) + sky.harmonics[8].rgb * (n.x * n.x - n.y * n.y);
}
