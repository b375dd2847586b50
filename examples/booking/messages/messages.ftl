## Every page

hotels = Hotels
account = Account
logOut = Log out
cancel = Cancel

## The account

welcome = Welcome
slogan = Find a room for the night
demoHint = To look around, use <b>demo</b> as both username and password.
username = Username
password = Password
logIn = Log in
register = Register
openAccount = Open an account
fullName = Full name
repeatPassword = Repeat password
usernameLetters = Use small letters, digits, dots, dashes and underscores.
usernameTaken = That username is taken.
correctFields = Please correct the marked fields.
registered = You are registered as { $username }, and can log in now.
passwordTitle = Change your password
currentPassword = Current password
newPassword = New password
changePassword = Change password
wrongPassword = That is not your current password.
passwordChanged = Your password is changed.

## The main page

whereTo = Where to next?
search = Search
nameOrPlace = Name or place
findHotels = Find hotels
viewHotel = View hotel
noHotel = No hotel matches that.
found = { $count ->
    [one] { $count } hotel found
   *[other] { $count } hotels found
}
previous = Previous
next = Next
pageOf = Page { $page } of { $pages }
inProgress = In progress
discard = Discard
lookingAt = Looking at { EL("hotel.name") }
choosingDates = Choosing dates for { EL("hotel.name") }
reviewing = Reviewing { EL("hotel.name") }, from { DATETIME(EL("booking.checkinDate"), dateStyle: "medium") }
yourBookings = Your bookings
noBookings = You have none yet.
stay = { $from } to { $to }
receipt = { $total }, confirmation number { $number }
cancelBooking = Cancel booking
bookingCancelled = Your booking at { $hotel } is cancelled.

## The directory

allHotels = All hotels
hotelName = Name
city = City
country = Country

## Booking

step = Step { $number } of 3
address = Address
rooms = Rooms
oneNight = One night
bookHotel = Book hotel
bookTitle = Book { $hotel }
checkIn = Check in
checkOut = Check out
beds = Beds
oneBed = One double bed
twoBeds = Two single beds
threeBeds = Three single beds
cardNumber = Credit card number
anyDigits = Any 16 digits
cardName = Name on card
proceed = Proceed
cardDigits = A card number has 16 digits.
cardMissing = Please enter your card first.
inThePast = Check in must not be in the past.
noNights = Check out must be later than check in.
tooLong = A stay can have at most 365 nights.
reviewTitle = Review your stay at { $hotel }
card = Card
cardEnding = { $name }, ending in { $digits }
total = Total
forNights = { $count ->
    [one] for { $count } night
   *[other] for { $count } nights
}
confirm = Confirm
revise = Revise
soldOut = { $hotel } is full on those dates. Please choose others.
confirmed = Thank you. Your confirmation number for { $hotel } is { $number }.
