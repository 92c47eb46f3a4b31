import pytest
from studies import ALONE, EXPERIENCE, TABLE, draft, refusal, text, write

OAUTH = '[delivery]\nsender = "a@b.c"\n[delivery.smtp]\nhost = "h"\n'
OAUTH += '[delivery.smtp.oauth]\nclient_id = "a"\n'


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_settings_file_saved_by_notepad_works(tmp_path, encoding):
    path = write(tmp_path / "data", experience=EXPERIENCE).parent.with_name("rating.toml")
    settings = text(TABLE).replace('"experience.csv"', r"'data\experience.csv'") + ALONE
    path.write_bytes(
        (settings + '[classes]\nA\xa0=\xa0"Café"\n').replace("\n", "\r\n").encode(encoding)
    )
    assert "Café" in draft(path).rates


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        (
            'premum = "p"',
            'line 8, [exposure] premum: there is no such setting. Did you mean "premium"?',
        ),
        (
            "[trends]\nannual = 0.1",
            'line 8, [trends]: there is no such setting. Did you mean "trend"?',
        ),
        ("[trend]\nannual = 5", "line 9, [trend] annual: 5 would be 500%; write 5% as 0.05"),
        ("[trend]\nannual = nan", "[trend] annual"),
        ("[trend]\nannual = true", "must be a number"),
        ('[credibility]\nmethod = "buhlman"', 'Did you mean "buhlmann"?'),
        (
            "[methods.recency]\nro = 1",
            'line 9, [methods.recency] ro: there is no such setting. Did you mean "rho"?',
        ),
        ("[methods.recency]\nrho = 2", "rho is 2.0; it must lie from 0 to 1"),
        ('[methods.regression]\nintercept = "x"', "'barycentre' or 'origin'"),
        ('[[rates.overrides]]\nclass = "A"\nrate = 1', "reason: this is required"),
        ('[[rates.overrides]]\nclass = "A"\nrate = 1\nreason = " "', "reason"),
        ("[rates]\nmax_increase = 0.1", "no class has a current rate"),
        ("[rates]\nvariable_expense = 0.9\nprofit = 0.1", "add up to less than 1"),
        ('[large_losses]\ncap = 5\nspread = "parent"', "needs parents"),
        ('[report]\ncolour = "red;}"', "[report] colour"),
        ('[compute]\nmemory = "lots"', 'write it as "4GB"'),
        ('[schedule]\ncron = "yearly"', "minute, hour, day"),
        ('[schedule]\ntimezone = "Mars"', "time zone"),
        ('[delivery]\nfolder = "x"\ndefault = ["a@b.c\\nBcc: d@e.f"]', "not a plain address"),
        (
            '[delivery]\nsender = "a@b.c"\n[delivery.smtp]\nhost = "h"\npassword = "hunter2"',
            "never stored",
        ),
        ('[study]\nvaluation_date = "yesterday"', "line 9, [study] valuation_date: write a date"),
        ('[rates]\neffective_date = "next 02-30"', '"next year start"'),
        ("[schedule]\nmax_hours = 0", "[schedule] max_hours"),
        (f'{OAUTH}token_url = "http://login.example.com"', "must be an https:// address"),
        (f'{OAUTH}token_url = "https://a:hunter2@example.com"', "no user name or password"),
        (f'{OAUTH}token_url = "https://example.com"', "set username"),
        (f'{OAUTH}client_secret = "hunter2"', "$CREDRATE_SMTP_CLIENT_SECRET"),
        ('sheet = "C:\\Users"', "forward slashes"),
        ("sheet = “Data”", "straight quotes"),
        ("[classes]\nA = 1.5\nB = {x = 1}", "[classes] B"),
    ],
)
def test_a_faulty_setting_is_named_with_its_line_and_remedy(tmp_path, extra, message):
    found = refusal(tmp_path, TABLE, extra, experience=EXPERIENCE)
    assert message in found and "hunter2" not in found


def test_a_missing_file_suggests_the_nearest(tmp_path):
    found = refusal(tmp_path, TABLE, experiance=EXPERIENCE)
    assert "line 2, [exposure] path" in found and 'Did you mean "experiance.csv"?' in found


def test_a_ratio_has_no_claims_to_cap(tmp_path):
    ratio = TABLE.replace("loss = ", "ratio = ")
    said = refusal(tmp_path, ratio, "[large_losses]\ncap = 5", experience=EXPERIENCE)
    assert "needs a [claims] table" in said


def test_a_missing_file_is_not_mistaken_for_a_hidden_one(tmp_path):
    found = refusal(tmp_path, TABLE, book=EXPERIENCE)
    assert "book.csv" in found and ".credrate" not in found
