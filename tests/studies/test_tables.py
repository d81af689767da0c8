"""Tables of poses, as people and spreadsheets write them."""

import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from robots import seeds
from scipy.spatial.transform import Rotation

import ikspark
from ikspark import InputError
from ikspark.formats.studies.pose_file import read_poses
from ikspark.studies.verdicts import study_and_poses

POSITION, TURN = (0.5, -1.25, 0.125), Rotation.from_euler("xyz", (90, 0, 90), degrees=True)
SPELLINGS = [
    "name,x,y,z,qx,qy,qz,qw\nA1,0.5,-1.25,0.125,0.5,0.5,0.5,0.5",
    "Tray 7, x y z in the world\n\nZ;Y;X;ID;QW;QX;QY;QZ;;\n0,125;-1,25;0,5;A1;1;1;1;1;;\n;;;\n",
    "sep=;\nName;X [mm];Y [mm];Z [mm];Roll [°];Pitch [°];Yaw [°]\nA1;500,0;-1.250;125;90;0;90",
    'name,x_mm,y_mm,z_mm,roll_deg,pitch_deg,yaw_deg\nA1,500.0,"-1,250",125,90,0,90',
    "name\tx\ty\tz\troll\tpitch\tyaw\n\tcm\tcm\tcm\tdeg\tdeg\tdeg\nA1\t50\t−125\t12.5\t90\t0\t90",
    "name|PosX|PosY|PosZ|roll|pitch|yaw\nA1|500 mm|-1\u00a0250 mm|0,125 m|90°|0|1.5707963268",
    "name x y z qw qx qy qz\n# a remark\nA1  .5 -1.25E0 +0.125 -1 -1 -1 -1",
    "name,pose.position.x,pose.position.y,pose.position.z,orientation.x,orientation.y,"
    "orientation.z,orientation.w\nA1,0.5,-1.25,0.125,0.5,0.5,0.5,0.5",
]


@pytest.mark.parametrize("text", SPELLINGS)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_every_spelling_gives_the_same_pose(write, text, encoding):
    (pose,) = read_poses(write("poses.csv", text.replace("\n", "\r\n").encode(encoding)))
    assert pose.name == "A1" and pose.position == pytest.approx(POSITION)
    assert (Rotation.from_quat(pose.quat_xyzw) * TURN.inv()).magnitude() < 1e-9


@given(seeds, st.sampled_from(";\t"), st.sampled_from(".,"), st.booleans())
def test_columns_in_any_order_and_case_are_read_by_their_titles(
    tmp_path_factory, seed, delimiter, mark, as_angles
):
    rng = np.random.default_rng(seed)
    positions, turns = rng.uniform(-2, 2, (4, 3)), Rotation.random(4, rng=rng)
    columns = dict(zip(["x (mm)", "y (mm)", "z (mm)"], 1000 * positions.T, strict=True))
    if as_angles:
        titles, values = ["roll/deg", "pitch/deg", "yaw/deg"], turns.as_euler("xyz", degrees=True)
    else:
        titles, values = ["qx", "qy", "qz", "qw"], turns.as_quat()
    columns |= dict(zip(titles, values.T, strict=True)) | {"weight": np.arange(4.0)}
    order = rng.permutation(list(columns))
    lines = [delimiter.join(rng.choice([title, title.upper()]) for title in order)]
    for row in range(4):
        lines.append(delimiter.join(f"{columns[t][row]:.9f}".replace(".", mark) for t in order))
    (file := tmp_path_factory.getbasetemp() / "shuffled.csv").write_text("\n".join(lines))
    poses = list(read_poses(file))
    assert_allclose([pose.position for pose in poses], positions, atol=1e-9)
    assert (Rotation.from_quat([p.quat_xyzw for p in poses]) * turns.inv()).magnitude().max() < 1e-8
    assert poses[3].notes == (f"3{mark}000000000",) and poses[3].name == "row 5"


def test_a_normal_points_out_of_the_surface_and_the_tool_into_it(write):
    poses = read_poses(write("p.csv", "x,y,z,nx,ny,nz\n1,2,3,0,0,2\n1,2,3,,,"))
    assert [pose.approach for pose in poses] == [(0, 0, -1), None]
    assert "no orientation for 1 of its 2" in poses.notices[0] and "other way" in poses.notices[1]
    assert [poses.table().pose(k) for k in (0, 1)] == list(poses)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("name,x,y\na,1,2", "row 1: a header must name the columns x, y and z"),
        ("x,y,z", "1 to 1,000,000 poses"),
        ("T\nx,y,z,X\n1,2,3,4", "row 2: column A ('x') and column D ('X') give the same"),
        ("x,y,z,q1,q2,q3,q4\n1,2,3,1,0,0,0", "do not say where w stands"),
        ("x,y,z,rx,ry,rz\n1,2,3,1,0,0", "rotation vector or Euler angles"),
        ("x,y,z,A,B,C\n1,2,3,1,0,0", "which Euler angles"),
        ("x,y,z,A,B,C\n1,2,3,1,0,0", "KUKA's are yaw, pitch, roll"),
        ("x,y,z,O,A,T\n1,2,3,1,0,0", "Kawasaki"),
        ("x,y,z,EX,EY,EZ\n1,2,3,1,0,0", "may be a part of the orientation"),
        ("x,y,z,nx,ny,nz,ax,ay,az\n1,2,3,1,0,0,0,0,1", "may be a part of the orientation"),
        ("x,y,z,heading\n1,2,3,1", "looks like an orientation"),
        ("name,x,y,z\nA,1,2,3\n#N/A,#N/A,#N/A,#N/A", "row 3, column B ('x'): '#N/A' is not"),
        ("A,1,2,3\nname,x,y,z\nB,1,2,3", "row 1, column B ('x'): this looks like a pose"),
        ("Tolerance (mm)\nx,y,z\n1,2,3", "row 1: it mentions 'mm'"),
        ("x,y,z\n1,2,3\n# now in inches\n1,2,3", "row 3: it mentions 'inches'"),
        ("x,y,z,unit\n1,2,3,yd", "column D ('unit'): this is no unit"),
        ("x,y,z,Einheit\n1,2,3,cm", "'cm' may be the position's unit"),
        ("x,y,z,field.header.frame_id\n1,2,3,map\n1,2,3,camera", "row 3, column D"),
        ("x,y,z,qx,qy,qz\n1,2,3,1,0,0", "no column gives its 'w'"),
        ("x,y,z,roll (gon),pitch (gon),yaw (gon)\n1,2,3,1,0,0", "looks like an orientation"),
        ("x,y,z,nx,ny,nz,roll,pitch,yaw\n1,2,3,1,0,0,0,0,0", "in two ways"),
        ("x (mm),y,z\n1,2,3", "column B ('y') names no unit"),
        ("x (deg),y,z\n1,2,3", "cannot be in 'deg'"),
        ("x,y,z\n500,20,300", "row 2, column A ('x'): 500 is too large to be in metres"),
        ("x,y,z,roll,pitch,yaw\n1,1,1,0,0,0\n1,2,3,0,180,0", "row 3, column E ('pitch'): 180 is"),
        ("x mm;y mm;z mm\n500;1,250;30", "row 2, column B ('y mm'): '1,250' may be 1250"),
        ("x,y,z\n0,5,0,2,0,3", "row 2, column D: the row has more cells"),
        ("x,y,z\n\n1,,3", "row 3, column B ('y'): the cell is empty"),
        ("x,y,z,qx,qy,qz,qw\n1,2,3", "column D ('qx'): the row ends"),
        ("x,y,z\n1,#REF!,3", "'#REF!' is not a number"),
        ("name,x,y,z\na,1,2,3\nTotal,1,2,3", "row 3, column A ('name'): 'Total' seems to sum"),
        ("x,y,z\n1,nan,3", "'nan' is not a number"),
        ("x,y,z\n1,1e999,3", "too large"),
        ("x (m),y (m),z (m)\n1,2 mm,3", "not a number in this column's unit"),
        ("x,y,z,qx,qy,qz,qw\n1,2,3,0,0,0,0", "the quaternion is zero"),
        ('x,y,z,note\n1,2,3,"open\n4,5,6,shut\n', "row 2: a cell never ends"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_refused_by_row_and_column(write, text, words):
    with pytest.raises(InputError, match=r"poses\.csv") as refusal:
        read_poses(write("poses.csv", text))
    assert words in str(refusal.value)


@pytest.mark.parametrize(
    "text",
    [
        "# id x y z tol\n1 0.5 -1.25 0.125 0.01",
        "# x,y,z\n5.0e-01 -1.25e+00 1.25e-01",
        "# x (mm) y (mm) z (mm)\n500,-1250,125",
        "%time,field.pose.position.x,field.pose.position.y,field.pose.position.z\n1,.5,-1.25,.125",
        "%time,field.x,field.y,field.z\n1,0.5,-1.25,0.125",
        "__time,/a/position/x,/a/position/y,/a/position/z,/b/data\n1,,,,7\n2,0.5,-1.25,0.125,",
        "All dimensions in cm\nx,y,z\n50,-125,12.5",
        "Units;mm\nx;y;z\n500;-1250;125",
        ",Position (in),,\nname,x,y,z\nA,19.68503937,-49.21259843,4.92125984",
        "Tray with 20 mm slots, in the world frame\nx,y,z,J1 (deg)\n0.5,-1.25,0.125,30",
        "x,y,z,unit\n50,-125,12.5,cm",
        "name,x,y,z\n#1,500 mm,-1250 mm,125 mm",
    ],
)
def test_tables_from_other_tools_and_units_named_anywhere_are_read(write, text):
    (pose,) = read_poses(write("poses.csv", text))
    assert pose.position == pytest.approx(POSITION)


def test_plotjugglers_angles_do_not_compete_with_its_quaternion(write):
    titles = [f"/goal/pose/position/{axis}" for axis in "xyz"]
    titles += [
        f"/goal/pose/orientation/{part}" for part in ("pitch", "roll", "w", *"xy", "yaw", "z")
    ]
    (pose,) = read_poses(write("p.csv", f"__time,{','.join(titles)}\n9,1,2,3,0,3.14,0,1,0,0,0"))
    assert pose.quat_xyzw == (1, 0, 0, 0)


def test_a_comment_is_passed_over_with_a_notice(write):
    poses = read_poses(write("p.csv", "name,x,y,z\n#spare,,,\nA,1,2,3"))
    assert len(poses) == 1 and "row 2" in poses.notices[0]


def test_poses_in_another_ros_frame_are_not_taken_for_the_worlds(write):
    def in_frame(name):
        return read_poses(write("p.csv", f"field.header.frame_id,x,y,z\n{name},1,2,3"))

    scene = ikspark.load_scene("sawyer")
    root, moved = scene.robot.root, replace(scene, base=ikspark.Frame((1, 0, 0)))
    assert study_and_poses(scene, in_frame(root)) and study_and_poses(moved, in_frame("map"))
    for cell, frame in ((moved, root), (scene, "right_hand"), (scene, "camera")):
        with pytest.raises(InputError, match=f"in the frame '{frame}'"):
            study_and_poses(cell, in_frame(frame))


@pytest.mark.parametrize("delimiter", [" ", ",", "\t"])
def test_three_columns_with_no_header_are_positions(tmp_path, delimiter):
    points = np.random.default_rng(0).uniform(-1, 1, (3, 3))
    np.savetxt(file := tmp_path / "p.txt", points, delimiter=delimiter)
    assert_allclose([pose.position for pose in read_poses(file)], points)
    np.savetxt(file, points, delimiter=delimiter, header="j1 j2 j3")
    with pytest.raises(InputError, match="a header must name"):
        read_poses(file)


@pytest.mark.parametrize("delimiter", [" ", ",", "\t"])
@pytest.mark.parametrize("width", [4, 6, 7, 8])
def test_each_header_that_is_advised_makes_the_table_readable(tmp_path, width, delimiter):
    np.savetxt(file := tmp_path / "p.txt", np.full((2, width), 0.25), delimiter=delimiter)
    with pytest.raises(InputError, match=f"its {width} columns") as refusal:
        read_poses(file)
    numbers, advised = file.read_text(), re.findall("'(#.*?)'", str(refusal.value))
    assert len(advised) == 2
    for line in advised:
        file.write_text(f"{line}\n{numbers}")
        assert [pose.position for pose in read_poses(file)] == [(0.25,) * 3] * 2


def test_small_round_angles_may_be_degrees(write):
    with pytest.raises(InputError, match=r"row 3, column E.*'pitch \(deg\)'"):
        read_poses(write("p.csv", "x,y,z,roll,pitch,yaw\n1,0,0,0,0,0\n1,0,0,0,2.5,-5"))
    assert len(read_poses(write("p.csv", "x,y,z,roll,pitch,yaw\n1,0,0,3.14,0,2"))) == 1


@pytest.mark.parametrize("title", ["frame", "frame_id", "Reference frame"])
def test_any_column_that_names_a_frame_is_heeded(write, title):
    assert read_poses(write("p.csv", f"{title},x,y,z\ntool0,1,2,3")).frame == "tool0"
    assert read_poses(write("p.csv", f"{title},x,y,z\n1,1,2,3\n2,1,2,3")).frame == ""
