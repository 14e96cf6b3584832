// The cold CO2 case's domain, 100 m by 20 m, with the barrier and the heater in its middle third.
// Here the cells' edges follow the barrier's sides; in the .msh files they do not.
//
// From this folder: mofette run h1.yaml --set 'mesh={file: domain.geo, parameters: {h: 0.75 m}}'
DefineConstant[h = 1];               // the cells' size [m]
DefineConstant[quadrilaterals = 0];  // 1: in place of triangles

length = 100;
height = 20;
For i In {0:3}
  Point(1 + i) = {i * length / 3, 0, 0, h};
  Point(5 + i) = {i * length / 3, height, 0, h};
  Line(1 + i) = {1 + i, 5 + i};
EndFor
For i In {0:2}
  Line(5 + i) = {1 + i, 2 + i};
  Line(8 + i) = {5 + i, 6 + i};
  Curve Loop(1 + i) = {5 + i, 2 + i, -(8 + i), -(1 + i)};
  Plane Surface(1 + i) = {1 + i};
EndFor
If (quadrilaterals)
  Recombine Surface{1:3};
EndIf

Physical Surface("sand") = {1, 3};
Physical Surface("barrier") = {2};
Physical Curve("heater") = {6};
