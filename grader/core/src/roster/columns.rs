//! Knows the columns of a roster by their headings.

use super::squash;

/// Who wrote a roster, and so will read the grades.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum System {
    Canvas,
    /// Moodle's offline grading worksheet, which is about one assignment.
    Worksheet,
    /// The gradebook of Blackboard.
    Blackboard,
    /// Moodle's gradebook, whose import asks what each column means.
    Moodle,
    /// A list of the instructor's own, or GitHub Classroom's file of grades.
    List,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Column {
    Name,
    GivenName,
    FamilyName,
    /// A student number, user name or email address.
    Id,
    /// Canvas's own number for a user.
    CanvasId,
    /// Moodle's `Participant 123`.
    Participant,
    Group,
    /// A section or department: of no use to us, but part of who a student is.
    Detail,
    Extension,
    Submitted,
    /// Moodle's time of submission, in the language of the site.
    Modified,
    /// Moodle's `Submitted for grading - 2 days late`.
    Status,
    /// The student's own deadline, which a worksheet has if the assignment has overrides.
    Due,
    /// A worksheet's column of grades.
    Grade,
    /// A worksheet's `Maximum grade`.
    Maximum,
    /// What a worksheet has instead of a maximum, if its grades are words.
    Scale,
    /// A worksheet's `Grade can be changed`.
    Editable,
    /// Such as the grades of an assignment.
    Other,
}

/// The headings of each kind of column, squashed.
const HEADINGS: [(Column, &str); 10] = [
    (
        Column::Name,
        "name student studentname fullname sortablename 이름 성명 학생 학생명 학생이름 전체이름",
    ),
    (Column::GivenName, "firstname givenname first forename"),
    (Column::FamilyName, "lastname surname familyname last 성"),
    (
        Column::Id,
        "id studentid studentnumber studentno sid idnumber userid username user login loginid netid \
         sisuserid sisloginid integrationid email emailaddress mail github githubusername githubid \
         rosteridentifier 학번 학생번호 학생id 아이디 사용자id 사용자명 사용자이름 사용자아이디 id번호 \
         sis사용자id sis로그인id 이메일 이메일주소",
    ),
    (Column::Participant, "identifier 식별자"),
    (Column::Group, "group team groupname teamname 그룹 모둠 조 팀"),
    (
        Column::Detail,
        "section sections rootaccount institution department major class childcourseid \
         섹션 분반 학과 소속 전공 학년 기관 부서",
    ),
    (Column::Extension, "extension extensions extensiondays 연장 기한연장 연장일수"),
    (
        Column::Submitted,
        "submitted submittedat submissiontime submissiondate submissiontimestamp \
         제출시각 제출시간 제출일시 제출일",
    ),
    (Column::Modified, "lastmodifiedsubmission 최종수정제출 마지막수정제출"),
];

/// The same for the columns that mean something only in a worksheet.
const WORKSHEET: [(Column, &str); 6] = [
    (Column::Status, "status 상태"),
    (Column::Due, "duedate 마감일 마감일시 종료일시"),
    (Column::Grade, "grade 성적"),
    (Column::Maximum, "maximumgrade 최고성적 최대성적 최고점수 최대점수"),
    (Column::Scale, "scale 척도"),
    (Column::Editable, "gradecanbechanged 성적변경가능"),
];

/// How the headings of grades end in Moodle's gradebook.
const MOODLE_FORMS: [&str; 5] = ["(Real)", "(Percentage)", "(Letter)", "(실수)", "(백분율)"];

fn look_up(known: &[(Column, &str)], heading: &str) -> Option<Column> {
    let heading = squash(heading);
    let found = known.iter().find(|(_, all)| all.split_whitespace().any(|one| one == heading));
    found.map(|(column, _)| *column)
}

impl Column {
    /// `학번(ID)` is known by what stands before the bracket.
    pub(crate) fn of(heading: &str) -> Column {
        // But `Name (1234)` is an assignment of Canvas.
        let bracket = heading.split_once('(').filter(|(_, rest)| !rest.contains(char::is_numeric));
        look_up(&HEADINGS, heading)
            .or_else(|| look_up(&HEADINGS, bracket?.0))
            .unwrap_or(Column::Other)
    }

    pub(crate) fn is_id(self) -> bool {
        matches!(self, Column::Id | Column::CanvasId | Column::Participant)
    }

    pub(crate) fn identifies(self) -> bool {
        self.is_id() || matches!(self, Column::Name | Column::GivenName | Column::FamilyName)
    }
}

pub(super) fn recognise(header: &[String]) -> (System, Vec<Column>) {
    let headings: Vec<_> = header.iter().map(|heading| squash(heading)).collect();
    let has = |names: &[&str]| headings.iter().any(|heading| names.contains(&heading.as_str()));
    let columns: Vec<_> = header.iter().map(|heading| Column::of(heading)).collect();
    let has_sis = has(&["sisuserid", "sisloginid", "sis사용자id", "sis로그인id"]);
    let has_assignment = header.iter().any(|heading| numbered(heading).is_some());
    let is_moodles = |heading: &String| MOODLE_FORMS.iter().any(|form| heading.ends_with(form));
    let system = if has(&["id"])
        && (has_sis || has(&["student"]) && (has(&["section"]) || has_assignment))
    {
        System::Canvas
    } else if columns.contains(&Column::Participant) && has(&["grade", "성적"]) {
        System::Worksheet
    } else if header.iter().any(|heading| heading.contains("] |")) || has(&["availability"]) {
        System::Blackboard
    } else if header.iter().any(is_moodles)
        || has(&["lastdownloadedfromthiscourse"])
        || has(&["idnumber", "id번호"]) && has(&["emailaddress", "이메일주소"])
    {
        System::Moodle
    } else {
        System::List
    };
    // In Korean one word is both the name and, beside the family name, the given name.
    let has_family_name = columns.contains(&Column::FamilyName);
    let refine = |(column, heading): (Column, &String)| match (column, heading.as_str()) {
        (_, "id") if system == System::Canvas => Column::CanvasId,
        (_, "이름" | "name") if has_family_name => Column::GivenName,
        (Column::Other, _) if system == System::Worksheet => {
            look_up(&WORKSHEET, heading).unwrap_or(column)
        }
        _ => column,
    };
    (system, columns.into_iter().zip(&headings).map(refine).collect())
}

/// The title and the number in Canvas's `Title (123)`.
pub(crate) fn numbered(heading: &str) -> Option<(&str, &str)> {
    let (title, number) = heading.strip_suffix(')')?.rsplit_once('(')?;
    number.parse::<u64>().is_ok().then_some((title.trim_end(), number))
}
